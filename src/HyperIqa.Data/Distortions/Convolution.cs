using System.Numerics;
using System.Runtime.InteropServices;
using HyperIqa.Data.Images;

namespace HyperIqa.Data.Distortions;

/// <summary>The weight of the pixel <paramref name="X"/> to the right and <paramref name="Y"/> below.</summary>
internal readonly record struct Tap(int X, int Y, double Weight);

/// <summary>Filters with a list of taps, so that a line costs its length and not its square.</summary>
internal static class Convolution
{
    /// <summary>Each kernel in turn, scaled to a sum of 1. Borders repeat, and rounding comes last.</summary>
    public static RgbImage Apply(RgbImage image, Tap[] first, Tap[]? second = null)
    {
        var values = new float[image.Pixels.Length];
        for (var at = 0; at < values.Length; at++)
            values[at] = image.Pixels[at];
        Filter(values, image.Width, image.Height, first);
        if (second is not null)
            Filter(values, image.Width, image.Height, second);

        var pixels = new byte[values.Length];
        for (var at = 0; at < pixels.Length; at++)
            pixels[at] = Tone.ToByte(values[at]);
        return image with { Pixels = pixels };
    }

    private static void Filter(float[] values, int width, int height, Tap[] taps)
    {
        var (margin, total) = (taps.Max(tap => Math.Abs(tap.X)), taps.Sum(tap => tap.Weight));
        var (length, stride) = (width * 3, (width + (2 * margin)) * 3);
        var padded = new float[stride * height];
        for (var y = 0; y < height; y++)
        {
            var source = values.AsSpan(y * length, length);
            var target = padded.AsSpan(y * stride, stride);
            source.CopyTo(target[(margin * 3)..]);
            for (var x = 0; x < margin; x++)
            {
                source[..3].CopyTo(target[(x * 3)..]);
                source[^3..].CopyTo(target[((margin + width + x) * 3)..]);
            }
        }

        Array.Clear(values);
        for (var y = 0; y < height; y++)
        {
            foreach (var tap in taps)
            {
                var start = (Math.Clamp(y + tap.Y, 0, height - 1) * stride) + ((margin + tap.X) * 3);
                AddScaled(values.AsSpan(y * length, length), padded.AsSpan(start, length), (float)(tap.Weight / total));
            }
        }
    }

    private static void AddScaled(Span<float> sums, ReadOnlySpan<float> values, float weight)
    {
        var wideSums = MemoryMarshal.Cast<float, Vector<float>>(sums);
        var wideValues = MemoryMarshal.Cast<float, Vector<float>>(values);
        for (var at = 0; at < wideSums.Length; at++)
            wideSums[at] += wideValues[at] * weight;
        for (var at = wideSums.Length * Vector<float>.Count; at < sums.Length; at++)
            sums[at] += values[at] * weight;
    }
}
