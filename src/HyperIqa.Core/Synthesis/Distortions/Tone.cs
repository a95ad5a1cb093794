using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Distortions;

/// <summary>Distortions of each intensity by itself, on a scale from 0 to 1.</summary>
internal static class Tone
{
    public static RgbImage AddOffset(RgbImage image, double amount) => Map(image, value => value + amount);

    /// <summary>Black becomes <paramref name="margin"/>, and white 1 − <paramref name="margin"/>.</summary>
    public static RgbImage ReduceContrast(RgbImage image, double margin) =>
        Map(image, value => margin + (value * (1 - (2 * margin))));

    /// <summary>Lays <paramref name="top"/> over <paramref name="image"/>, which has the same size.</summary>
    public static RgbImage Blend(RgbImage image, RgbImage top, double opacity)
    {
        var pixels = new byte[image.Pixels.Length];
        for (var at = 0; at < pixels.Length; at++)
            pixels[at] = ToByte(double.Lerp(image.Pixels[at], top.Pixels[at], opacity));
        return image with { Pixels = pixels };
    }

    /// <summary>White Gaussian noise, independent in each channel, drawn by Marsaglia's polar method.</summary>
    public static RgbImage AddGaussianNoise(RgbImage image, double variance, Func<double> random)
    {
        var deviation = 255 * Math.Sqrt(variance);
        var pixels = new byte[image.Pixels.Length];
        for (var at = 0; at < pixels.Length;)
        {
            var (x, y) = ((2 * random()) - 1, (2 * random()) - 1);
            var square = (x * x) + (y * y);
            if (square is 0 or >= 1)
                continue;
            var scale = deviation * Math.Sqrt(-2 * Math.Log(square) / square);
            pixels[at] = ToByte(image.Pixels[at] + (x * scale));
            if (at + 1 < pixels.Length)
                pixels[at + 1] = ToByte(image.Pixels[at + 1] + (y * scale));
            at += 2;
        }
        return image with { Pixels = pixels };
    }

    /// <summary>Halves round up, also those that a double holds a hair too low, such as 0.3 × 255.</summary>
    public static byte ToByte(double value) => (byte)Math.Clamp((int)(value + 0.500001), 0, 255);

    /// <summary>The intensity that this share of the image's values, of all three channels, does not exceed.</summary>
    public static double Quantile(RgbImage image, double share)
    {
        var counts = new int[256];
        foreach (var value in image.Pixels)
            counts[value]++;
        var level = 0;
        for (var seen = counts[0]; seen < share * image.Pixels.Length; seen += counts[level])
            level++;
        return level / 255.0;
    }

    public static RgbImage Map(RgbImage image, Func<double, double> curve)
    {
        byte[] table = [.. Enumerable.Range(0, 256).Select(value => ToByte(255 * curve(value / 255.0)))];
        var pixels = new byte[image.Pixels.Length];
        for (var at = 0; at < pixels.Length; at++)
            pixels[at] = table[image.Pixels[at]];
        return image with { Pixels = pixels };
    }
}
