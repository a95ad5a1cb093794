using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Distortions;

/// <summary>The faults of a lens, and of the hand that holds it.</summary>
internal static class Optics
{
    /// <summary>Averages along a line. A pixel weighs 1 on the line, and nothing from one pixel away.</summary>
    /// <param name="angle">In radians, clockwise from the horizontal.</param>
    public static RgbImage MotionBlur(RgbImage image, double length, double angle)
    {
        var half = (length - 1) / 2;
        var (sin, cos) = Math.SinCos(angle);
        var radius = (int)half + 1;
        var offsets = Enumerable.Range(-radius, (2 * radius) + 1).ToList();
        var taps = offsets.SelectMany(_ => offsets, (y, x) =>
        {
            var along = Math.Clamp((x * cos) + (y * sin), -half, half);
            return new Tap(x, y, 1 - double.Hypot(x - (along * cos), y - (along * sin)));
        });
        return Convolution.Apply(image, [.. taps.Where(tap => tap.Weight > 1e-9)]);
    }

    /// <summary>Moves red right by <paramref name="shift"/> and blue by half of it, then blurs a little.</summary>
    public static RgbImage ChromaticAberration(RgbImage image, int shift)
    {
        var pixels = (byte[])image.Pixels.Clone();
        for (var row = 0; row < pixels.Length; row += image.Width * 3)
        {
            for (var x = 0; x < image.Width; x++)
            {
                pixels[row + (x * 3)] = image.Pixels[row + (Math.Max(x - shift, 0) * 3)];
                pixels[row + (x * 3) + 2] = image.Pixels[row + (Math.Max(x - ((shift + 1) / 2), 0) * 3) + 2];
            }
        }
        return Convolution.Gaussian(image with { Pixels = pixels }, sigma: 0.5);
    }

    /// <summary>Darkens by cos⁴(r π / reach), with r the distance from the centre in half diagonals.</summary>
    public static RgbImage Vignette(RgbImage image, double reach, (double X, double Y) centre)
    {
        var radiansPerPixel = Math.PI / reach / (double.Hypot(image.Width, image.Height) / 2);
        var pixels = new byte[image.Pixels.Length];
        for (int y = 0, at = 0; y < image.Height; y++)
        {
            for (var x = 0; x < image.Width; x++)
            {
                var (across, down) = (x - centre.X, y - centre.Y);
                var cos = Math.Cos(radiansPerPixel * Math.Sqrt((across * across) + (down * down)));
                for (var end = at + 3; at < end; at++)
                    pixels[at] = Tone.ToByte(image.Pixels[at] * cos * cos * cos * cos);
            }
        }
        return image with { Pixels = pixels };
    }
}
