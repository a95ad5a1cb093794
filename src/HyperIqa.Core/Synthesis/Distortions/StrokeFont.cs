using System.Globalization;
using System.Numerics;

namespace HyperIqa.Core.Synthesis.Distortions;

/// <summary>A straight piece of a pen's path.</summary>
internal readonly record struct Segment(Vector2 From, Vector2 To);

/// <summary>
/// Letters as the paths of a pen, so that text looks the same on every machine and needs no installed font. The
/// baseline is at y = 0 and y runs upwards. Small letters are 10 high, and descend to −4.
/// </summary>
internal static class StrokeFont
{
    public const float CapitalHeight = 14;

    private const float DegreesPerSegment = 20;

    private static readonly Dictionary<char, Segment[]> Glyphs = new Dictionary<char, string>
    {
        ['A'] = "0,0 5.5,14 11,0; 1.7,4 9.3,4",
        ['B'] = "0,0 0,14 5,10.8,3.5,3.2,90,-90 0,7.6; 5.2,3.8,4,3.8,90,-90 0,0",
        ['C'] = "6,7,6,7,42,318",
        ['D'] = "0,0 0,14 4,7,6.3,7,90,-90 0,0",
        ['E'] = "8.5,14 0,14 0,0 8.5,0; 0,7.3 7.8,7.3",
        ['F'] = "8.2,14 0,14 0,0; 0,7.3 7.2,7.3",
        ['G'] = "6,7,6,7,42,325 10.9,6.5 6.5,6.5",
        ['H'] = "0,0 0,14; 10,0 10,14; 0,7.3 10,7.3",
        ['I'] = "0,0 0,14",
        ['J'] = "6.5,14 3.25,3.5,3.25,3.5,0,-175",
        ['K'] = "0,0 0,14; 9,14 0,5; 3.3,8.2 9.5,0",
        ['L'] = "0,14 0,0 8,0",
        ['M'] = "0,0 0,14 6.2,1.5 12.4,14 12.4,0",
        ['N'] = "0,0 0,14 10,0 10,14",
        ['O'] = "6,7,6,7,0,360",
        ['P'] = "0,0 0,14 5,10,4,4,90,-90 0,6",
        ['Q'] = "6,7,6,7,0,360; 7.5,3 12,-1.5",
        ['R'] = "0,0 0,14 5,10.3,4,3.7,90,-90 0,6.6; 5,6.6 9.5,0",
        ['S'] = "4.6,10.6,4.3,3.4,25,255 4.6,3.6,4.6,3.6,75,-160",
        ['T'] = "0,14 10,14; 5,14 5,0",
        ['U'] = "0,14 5,4.8,5,4.8,180,360 10,14",
        ['V'] = "0,14 5.3,0 10.6,14",
        ['W'] = "0,14 3.7,0 7.7,13.5 11.7,0 15.4,14",
        ['X'] = "0,0 10,14; 0,14 10,0",
        ['Y'] = "0,14 5,6.3 10,14; 5,6.3 5,0",
        ['Z'] = "0.3,14 9.5,14 0,0 9.7,0",
        ['a'] = "3.9,7.3,3.4,2.7,155,0 7.3,0; 7.3,5.7 3.4,2.8,3.4,2.8,90,310 7.3,2.2",
        ['b'] = "0,14 0,0; 4,5,4,5,0,360",
        ['c'] = "4.2,5,4.2,5,42,318",
        ['d'] = "8,14 8,0; 4,5,4,5,0,360",
        ['e'] = "0,5.2 8.2,5.2 4.1,5,4.1,5,2,322",
        ['f'] = "1.8,0 4.3,11.5,2.5,2.5,180,75; 0,9.7 4.8,9.7",
        ['g'] = "4,5.2,4,4.8,0,360; 8,10 4.2,-0.5,3.8,3.5,0,-150",
        ['h'] = "0,14 0,0; 3.8,6.4,3.8,3.6,180,0 7.6,0",
        ['i'] = "0,0 0,10; 0,13.9 0,14.1",
        ['j'] = "2,10 0,-2,2,2,0,-90; 2,13.9 2,14.1",
        ['k'] = "0,14 0,0; 6.7,10 0,3.7; 2.6,6 7.2,0",
        ['l'] = "0,0 0,14",
        ['m'] = "0,10 0,0; 3.2,6.7,3.2,3.3,180,0 6.4,0; 9.6,6.7,3.2,3.3,180,0 12.8,0",
        ['n'] = "0,10 0,0; 3.8,6.4,3.8,3.6,180,0 7.6,0",
        ['o'] = "4.3,5,4.3,5,0,360",
        ['p'] = "0,10 0,-4; 4,5,4,5,0,360",
        ['q'] = "8,10 8,-4; 4,5,4,5,0,360",
        ['r'] = "0,10 0,0; 4,6,4,4,180,80",
        ['s'] = "3.6,7.5,3.3,2.5,25,255 3.6,2.6,3.6,2.6,75,-160",
        ['t'] = "1.7,13 3.9,2.2,2.2,2.2,180,290; 0,9.8 4.8,9.8",
        ['u'] = "0,10 3.8,3.6,3.8,3.6,180,360; 7.6,10 7.6,0",
        ['v'] = "0,10 4,0 8,10",
        ['w'] = "0,10 3,0 6,9.6 9,0 12,10",
        ['x'] = "0,0 7.6,10; 0,10 7.6,0",
        ['y'] = "0,10 4.1,0; 8,10 3.1,-2.8 2.2,-3.8 0.8,-4",
        ['z'] = "0.2,10 7.2,10 0,0 7.4,0",
        ['0'] = "4.2,7,4.2,7,0,360",
        ['1'] = "0,11 3.8,14 3.8,0",
        ['2'] = "4.1,10.2,3.9,3.8,165,-38 0,0 8.3,0",
        ['3'] = "4,10.8,3.7,3.2,155,-90 4,3.8,4.2,3.8,90,-160",
        ['4'] = "6.8,0 6.8,14 0,4 9,4",
        ['5'] = "7.6,14 1.4,14 3.9,4.5,4.3,4.5,135,-155",
        ['6'] = "4.2,4.3,4.2,4.3,0,360; 0,4.3 4.8,7,4.8,7,180,55",
        ['7'] = "0,14 8.3,14 3,0",
        ['8'] = "4.2,10.8,3.6,3.2,0,360; 4.2,3.8,4.2,3.8,0,360",
        ['9'] = "4.2,9.7,4.2,4.3,0,360; 8.4,9.7 3.6,7,4.8,7,0,-125",
        [' '] = "",
        ['.'] = "0,0 0,0.3",
        [','] = "0.8,0.5 0,-2.3",
        [':'] = "0,0.5 0,0.8; 0,8.7 0,9",
        ['!'] = "0,14 0,4.7; 0,0 0,0.3",
        ['?'] = "3.5,10.8,3.5,3.2,165,-55 3.5,6 3.5,4.5; 3.5,0 3.5,0.3",
        ['\''] = "0,14 0,10.5",
        ['-'] = "0,5.5 4.5,5.5",
        ['/'] = "0,-1 5,14",
        ['%'] = "2.4,10.8,2.4,3.2,0,360; 10.6,3.2,2.4,3.2,0,360; 2.5,0 10.5,14",
        ['©'] = "7.5,7,7.5,7.5,0,360; 7.7,7,3.4,3.6,45,315",
    }.ToDictionary(glyph => glyph.Key, glyph => ParseStrokes(glyph.Value));

    /// <summary>The glyph's left edge is at x = 0.</summary>
    public static Segment[] Glyph(char letter) => Glyphs[letter];

    /// <summary>A digit as a seven-segment display shows it. Other characters stay as they are.</summary>
    public static Segment[] DisplayGlyph(char letter)
    {
        if (!char.IsAsciiDigit(letter))
            return Glyph(letter);
        // The bars are named a to g: clockwise from the top, and then the middle.
        var bars = ParseStrokes("1.5,14 5.5,14; 7,12.5 7,8.5; 7,5.5 7,1.5; 1.5,0 5.5,0; 0,5.5 0,1.5; 0,12.5 0,8.5; "
            + "1.5,7 5.5,7");
        string[] lit = ["abcdef", "bc", "abdeg", "abcdg", "bcfg", "acdfg", "acdefg", "abc", "abcdefg", "abcdfg"];
        return [.. lit[letter - '0'].Select(bar => bars[bar - 'a'])];
    }

    /// <summary>
    /// "0,14 5,5,5,5,180,360 10,14" is a U. The pen goes through points, "x,y", and along arcs of ellipses,
    /// "centre x,centre y,radius x,radius y,first angle,last angle" in degrees. A semicolon lifts it.
    /// </summary>
    public static Segment[] ParseStrokes(string strokes) =>
    [
        .. strokes.Split(';').SelectMany(stroke =>
        {
            var points = stroke.Split(' ', StringSplitOptions.RemoveEmptyEntries).SelectMany(ParsePoints).ToList();
            return points.Zip(points.Skip(1), (from, to) => new Segment(from, to));
        }),
    ];

    private static IEnumerable<Vector2> ParsePoints(string text)
    {
        var numbers = Array.ConvertAll(text.Split(','), number => float.Parse(number, CultureInfo.InvariantCulture));
        if (numbers is not [var x, var y, var radiusX, var radiusY, var first, var last])
            return [new Vector2(numbers[0], numbers[1])];
        var count = (int)MathF.Ceiling(MathF.Abs(last - first) / DegreesPerSegment);
        return Enumerable.Range(0, count + 1)
            .Select(index => MathF.SinCos(float.DegreesToRadians(float.Lerp(first, last, (float)index / count))))
            .Select(angle => new Vector2(x + (radiusX * angle.Cos), y + (radiusY * angle.Sin)));
    }
}
