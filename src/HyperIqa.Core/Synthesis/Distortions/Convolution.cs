using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Distortions;

/// <summary>The weight of the pixel <paramref name="X"/> to the right and <paramref name="Y"/> below.</summary>
internal readonly record struct Tap(int X, int Y, double Weight);

/// <summary>Filters with a list of taps, so that a line costs its length and not its square.</summary>
internal static class Convolution
{
    /// <summary>Applies each kernel in turn, scaled to a sum of 1. Borders repeat.</summary>
    public static FloatImage Apply(FloatImage image, params Tap[][] kernels)
    {
        var values = (float[])image.Values.Clone();
        foreach (var taps in kernels)
        {
            var padded = Pad(values, image.Width, image.Height, margin: taps.Max(tap => Math.Abs(tap.X)));
            Array.Clear(values);
            AddTaps(values, padded, image.Height, taps, divisor: taps.Sum(tap => tap.Weight));
        }
        return image with { Values = values };
    }

    /// <summary>Filters the coded values, and rounds them once, at the end.</summary>
    public static RgbImage Apply(RgbImage image, params Tap[][] kernels) =>
        Apply(FloatImage.Coded(image), kernels).RoundCoded();

    /// <summary>The kernel spans 6σ and is always centred: one of even size would also move the image.</summary>
    public static FloatImage Gaussian(FloatImage image, double sigma)
    {
        var radius = (int)((3 * sigma) + 1e-9);
        var weights = Filters.Gaussian((2 * radius) + 1, sigma);
        Tap[] across = [.. weights.Select((weight, at) => new Tap(at - radius, 0, weight))];
        return Apply(image, across, Transposed(across));
    }

    /// <inheritdoc cref="Gaussian(FloatImage, double)"/>
    public static RgbImage Gaussian(RgbImage image, double sigma) =>
        Gaussian(FloatImage.Coded(image), sigma).RoundCoded();

    public static Tap[] Transposed(Tap[] taps) => Array.ConvertAll(taps, tap => new Tap(tap.Y, tap.X, tap.Weight));

    /// <summary>
    /// The mean over a disc. Each row of it is the difference of two running sums, so the cost grows with the radius
    /// and not with the area.
    /// </summary>
    public static FloatImage Disc(FloatImage image, double radius)
    {
        var taps = new List<Tap>();
        var area = 0.0;
        var rows = (int)(radius + 0.5);
        for (var y = -rows; y <= rows; y++)
        {
            var half = MeanHalfChord(radius, y);
            AddRunningSum(half, y, sign: 1);
            AddRunningSum(-half, y, sign: -1);
            area += 2 * half;
        }

        var margin = taps.Max(tap => Math.Abs(tap.X));
        var sums = Pad(image.Values, image.Width, image.Height, margin);
        var stride = sums.Length / image.Height;
        for (var row = 0; row < sums.Length; row += stride)
        {
            for (var at = row + 3; at < row + stride; at++)
                sums[at] += sums[at - 3];
        }
        var values = new float[image.Values.Length];
        AddTaps(values, sums, image.Height, [.. taps], area);
        return image with { Values = values };

        // The sum stored at a pixel reaches to that pixel's right edge.
        void AddRunningSum(double x, int y, int sign)
        {
            var before = (int)Math.Floor(x - 0.5);
            var fraction = x - 0.5 - before;
            taps.Add(new Tap(before, y, sign * (1 - fraction)));
            taps.Add(new Tap(before + 1, y, sign * fraction));
        }
    }

    private static double MeanHalfChord(double radius, int row) => Enumerable.Range(0, 8)
        .Select(part => row + ((part - 3.5) / 8))
        .Average(y => Math.Sqrt(Math.Max(0, (radius * radius) - (y * y))));

    /// <summary>Repeats the first and last pixel of each row.</summary>
    private static float[] Pad(float[] values, int width, int height, int margin)
    {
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
        return padded;
    }

    private static void AddTaps(float[] sums, float[] padded, int height, Tap[] taps, double divisor)
    {
        var (length, stride) = (sums.Length / height, padded.Length / height);
        var margin = (stride - length) / 2;
        for (var y = 0; y < height; y++)
        {
            foreach (var tap in taps)
            {
                var start = (Math.Clamp(y + tap.Y, 0, height - 1) * stride) + margin + (tap.X * 3);
                var weight = (float)(tap.Weight / divisor);
                AddScaled(sums.AsSpan(y * length, length), padded.AsSpan(start, length), weight);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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
