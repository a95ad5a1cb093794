using System.Numerics;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Distortions;

/// <summary>
/// Shapes to paint onto an image. It holds how far inside a shape each pixel is, which gives both anti-aliased edges
/// and outlines.
/// </summary>
internal sealed class Stencil
{
    /// <summary>The widest outline that can be painted, in pixels.</summary>
    public const float MaxOutline = 4;

    private const float Reach = MaxOutline + 1;

    private readonly int width, height;

    /// <summary>Negative outside the shapes, and never below −<see cref="Reach"/>.</summary>
    private readonly float[] depths;

    public Stencil(int width, int height)
    {
        (this.width, this.height) = (width, height);
        depths = new float[width * height];
        Array.Fill(depths, -Reach);
    }

    /// <param name="radius">Half the line's thickness. The line reaches this far beyond each end.</param>
    public void AddLine(Vector2 from, Vector2 to, float radius, bool squareEnds = false)
    {
        var middle = (from + to) / 2;
        var halfLength = Vector2.Distance(from, to) / 2;
        var direction = halfLength > 0 ? Vector2.Normalize(to - from) : Vector2.UnitX;
        var margin = new Vector2(radius + Reach);
        var (first, last) = (Vector2.Min(from, to) - margin, Vector2.Max(from, to) + margin);
        var (left, right) = (Math.Max(0, (int)first.X), Math.Min(width - 1, (int)last.X));
        for (var y = Math.Max(0, (int)first.Y); y <= Math.Min(height - 1, (int)last.Y); y++)
        {
            for (var x = left; x <= right; x++)
            {
                var (across, down) = (x + 0.5f - middle.X, y + 0.5f - middle.Y);
                var beyond = MathF.Max(0, MathF.Abs((across * direction.X) + (down * direction.Y)) - halfLength);
                var aside = MathF.Abs((across * direction.Y) - (down * direction.X));
                var distance = squareEnds ? MathF.Max(beyond, aside) : MathF.Sqrt((beyond * beyond) + (aside * aside));
                if (radius - distance > depths[(y * width) + x])
                    depths[(y * width) + x] = radius - distance;
            }
        }
    }

    /// <summary>Adds whole pixels, from the first column and row up to but not including the last.</summary>
    public void AddBox(int left, int top, int right, int bottom)
    {
        (left, right) = (Math.Clamp(left, 0, width), Math.Clamp(right, 0, width));
        for (var y = Math.Max(0, top); y < Math.Min(height, bottom); y++)
            depths.AsSpan((y * width) + left, right - left).Fill(Reach);
    }

    /// <summary>Changes <paramref name="canvas"/>, which has the stencil's size.</summary>
    /// <param name="outline">Widens the shapes by this many pixels.</param>
    /// <param name="shift">Moves them right and down by this many pixels, as for a shadow.</param>
    public void Paint(RgbImage canvas, Colour colour, double opacity = 1, double outline = 0, int shift = 0)
    {
        var edge = 0.5 + Math.Min(outline, MaxOutline);
        for (var y = shift; y < height; y++)
        {
            for (var x = shift; x < width; x++)
            {
                var coverage = depths[((y - shift) * width) + x - shift] + edge;
                if (coverage <= 0)
                    continue;
                var share = opacity * Math.Min(coverage, 1);
                var pixel = canvas.Pixels.AsSpan(((y * width) + x) * 3, 3);
                for (var channel = 0; channel < 3; channel++)
                    pixel[channel] = Tone.ToByte(double.Lerp(pixel[channel], 255 * colour[channel], share));
            }
        }
    }
}
