using System.Numerics;

namespace HyperIqa.Core.Synthesis.Distortions;

/// <summary>A size and style of <see cref="StrokeFont"/>.</summary>
/// <param name="Height">Of a capital, in pixels.</param>
/// <param name="PenRadius">In the font's units: 0.5 is light, and 1.5 bold.</param>
/// <param name="Stretch">Under 1 for narrow letters, and over 1 for wide ones.</param>
/// <param name="Slant">How far the letters lean to the right, for each unit of height.</param>
internal sealed record Lettering(float Height, float PenRadius, float Stretch = 1, float Slant = 0)
{
    private const float SpaceWidth = 2.5f, LetterGap = 1.7f, SerifLength = 1.6f;

    public bool HasSquareEnds { get; init; }

    public bool HasSerifs { get; init; }

    public bool HasDisplayDigits { get; init; }

    private float PixelsPerUnit => Height / StrokeFont.CapitalHeight;

    public static Lettering Any(double height, Func<double> random) => new(
        (float)height,
        PenRadius: (float)random.Between(0.6, 1.65),
        Stretch: (float)random.Between(0.8, 1.15),
        Slant: random.Chance(0.15) ? 0.22f : 0)
    {
        HasSquareEnds = random.Chance(0.75),
        HasSerifs = random.Chance(0.25),
    };

    /// <summary>In pixels.</summary>
    public float WidthOf(string text) => PixelsPerUnit * (text.Sum(Advance) - LetterGap);

    /// <summary>Made smaller, if the text would be wider than this many pixels.</summary>
    public Lettering FittedTo(string text, double width) =>
        this with { Height = Height * (float)Math.Min(1, width / WidthOf(text)) };

    /// <param name="angle">In radians, clockwise.</param>
    public void Write(Stencil stencil, string text, Vector2 centre, float angle = 0)
    {
        var toPixels = Matrix3x2.CreateScale(PixelsPerUnit, -PixelsPerUnit)
            * Matrix3x2.CreateTranslation(-WidthOf(text) / 2, Height / 2)
            * Matrix3x2.CreateRotation(angle)
            * Matrix3x2.CreateTranslation(centre);
        var left = PenRadius;
        foreach (var letter in text)
        {
            var place = new Matrix3x2(Stretch, 0, Slant, 1, left, 0) * toPixels;
            var glyph = Glyph(letter);
            foreach (var (from, to) in glyph)
            {
                // Square ends would stick out of a curve, or out of the point of a V.
                var isSquare = HasSquareEnds && (from.X == to.X || from.Y == to.Y);
                Add(from, to, PenRadius, isSquare);
            }
            foreach (var end in HasSerifs && char.IsLetter(letter) ? StemEnds(glyph) : [])
                Add(end with { X = end.X - SerifLength }, end with { X = end.X + SerifLength }, PenRadius / 2, true);
            left += Advance(letter);

            void Add(Vector2 from, Vector2 to, float radius, bool squareEnds) => stencil.AddLine(
                Vector2.Transform(from, place), Vector2.Transform(to, place), radius * PixelsPerUnit, squareEnds);
        }
    }

    /// <summary>Where long upright strokes meet the baseline or the height of capitals, at the pen's edge.</summary>
    private IEnumerable<Vector2> StemEnds(Segment[] glyph) => glyph
        .Where(segment => Math.Abs(segment.From.Y - segment.To.Y) > 5)
        .SelectMany(segment => new[] { segment.From, segment.To })
        .Where(end => end.Y is 0 or StrokeFont.CapitalHeight)
        .Select(end => end with { Y = end.Y + (PenRadius * (end.Y == 0 ? -0.5f : 0.5f)) });

    private Segment[] Glyph(char letter) =>
        HasDisplayDigits ? StrokeFont.DisplayGlyph(letter) : StrokeFont.Glyph(letter);

    private float Advance(char letter)
    {
        var width = Glyph(letter).Select(segment => Math.Max(segment.From.X, segment.To.X)).DefaultIfEmpty(SpaceWidth);
        return (Stretch * width.Max()) + (2 * PenRadius) + LetterGap + (HasSerifs ? SerifLength / 2 : 0);
    }
}
