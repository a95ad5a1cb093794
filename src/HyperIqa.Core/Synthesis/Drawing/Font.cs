using System.Numerics;
using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Drawing;

/// <summary>Running text in a <see cref="Lettering"/>. Each glyph is rendered once, so a full page is quick.</summary>
internal sealed class Font(Lettering lettering, bool isMonospaced = false)
{
    /// <summary>A glyph is rendered at this many places within a pixel, so that letters are evenly spaced.</summary>
    private const int Phases = 3;

    private static readonly Dictionary<char, Segment[]> Symbols = new Dictionary<char, string>
    {
        ['('] = "6,5.5,6,11,125,235",
        [')'] = "-3.4,5.5,6,11,55,-55",
        ['['] = "3,15 0,15 0,-3 3,-3",
        [']'] = "0,15 3,15 3,-3 0,-3",
        ['{'] = "4,15 2,14 2,7.5 0,6 2,4.5 2,-2 4,-3",
        ['}'] = "0,15 2,14 2,7.5 4,6 2,4.5 2,-2 0,-3",
        ['='] = "0,4 7,4; 0,8.5 7,8.5",
        ['+'] = "0,6 8,6; 4,2 4,10",
        ['>'] = "0,2 7,6 0,10",
        ['_'] = "0,-2 8,-2",
        [';'] = "0.8,0.5 0,-2.3; 0.8,8.7 0.8,9",
        ['"'] = "0,14 0,10.5; 3,14 3,10.5",
        ['$'] = "3.8,9.5,3.4,2.5,25,255 3.8,4.2,3.6,2.8,75,-160; 3.8,-1 3.8,14.5",
    }.ToDictionary(symbol => symbol.Key, symbol => StrokeFont.ParseStrokes(symbol.Value));

    private readonly Dictionary<(char Letter, int Phase), RgbImage> masks = [];
    private readonly Dictionary<char, float> widths = [];

    /// <summary>Of a capital, in pixels.</summary>
    public float Height => lettering.Height;

    private float Unit => Height / StrokeFont.CapitalHeight;

    public static Font Any(float height, double serifChance, Func<double> random)
    {
        var isMonospaced = random.Chance(0.08);
        var style = new Lettering(height, random.Uniform(0.6, 1), isMonospaced ? 0.8f : random.Uniform(0.8, 1.05));
        return new Font(style with { HasSerifs = random.Chance(serifChance), HasSquareEnds = true }, isMonospaced);
    }

    public Font Scaled(float factor, bool isBold = false) => new(
        lettering with { Height = Height * factor, PenRadius = lettering.PenRadius * (isBold ? 1.55f : 1) },
        isMonospaced);

    public Font Monospaced() => new(lettering with { Stretch = 0.8f, HasSerifs = false }, isMonospaced: true);

    public float WidthOf(string text) => text.Sum(Advance);

    /// <summary>Writes one line, halfway down the box. What does not fit is left out.</summary>
    /// <param name="alignment">0 is left, 0.5 centred and 1 right.</param>
    public void Write(Canvas canvas, string text, Box box, Vector3 colour, float alignment = 0)
    {
        while (text.Length > 0 && WidthOf(text) > box.Width + 0.01f)
            text = text[..(text.LastIndexOf(' ') is > 0 and var space ? space : text.Length - 1)];
        var left = box.Left + (alignment * (box.Width - WidthOf(text)));
        foreach (var letter in text)
        {
            var centre = left + (Advance(letter) / 2);
            left += Advance(letter);
            if (letter == ' ')
                continue;
            var mask = Mask(letter, (int)((centre - MathF.Floor(centre)) * Phases));
            var (firstX, firstY) = ((int)MathF.Floor(centre) - (mask.Width / 2), (int)box.Centre.Y - (mask.Height / 2));
            for (int y = 0, at = 0; y < mask.Height; y++)
            {
                for (var x = 0; x < mask.Width; x++, at += 3)
                    canvas.Blend(firstX + x, firstY + y, colour, mask.Pixels[at] / 255f);
            }
        }
    }

    private float Advance(char letter)
    {
        if (isMonospaced)
            return 11.5f * Unit;
        var gap = 1.3f * Unit;
        if (!widths.TryGetValue(letter, out var width))
            width = widths[letter] = Symbols.ContainsKey(letter) ? 8 * Unit : lettering.WidthOf($"{letter}") + gap;
        return width;
    }

    private RgbImage Mask(char letter, int phase)
    {
        if (masks.TryGetValue((letter, phase), out var mask))
            return mask;
        var (width, height) = ((2 * (int)(0.8f * Height)) + 4, (2 * (int)(0.95f * Height)) + 4);
        var centre = new Vector2((width / 2) + ((float)phase / Phases), height / 2);
        var stencil = new Stencil(width, height);
        if (Symbols.TryGetValue(letter, out var strokes))
        {
            var place = Matrix3x2.CreateTranslation(-3, -7) * Matrix3x2.CreateScale(Unit, -Unit)
                * Matrix3x2.CreateTranslation(centre);
            var radius = lettering.PenRadius * Unit;
            foreach (var (from, to) in strokes)
                stencil.AddLine(Vector2.Transform(from, place), Vector2.Transform(to, place), radius);
        }
        else
        {
            lettering.Write(stencil, $"{letter}", centre);
        }
        mask = new RgbImage(width, height, new byte[width * height * 3]);
        stencil.Paint(mask, Colour.White);
        return masks[(letter, phase)] = mask;
    }
}
