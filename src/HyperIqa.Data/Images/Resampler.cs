using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace HyperIqa.Data.Images;

/// <summary>
/// Antialiased resizing that gives the same bytes as Pillow's <c>BILINEAR</c>, which published models were trained
/// with, or its <c>LANCZOS</c>. A quality model notices the rounding in which other libraries differ.
/// </summary>
internal static class Resampler
{
    /// <summary>Of Lanczos' filter, on each side.</summary>
    public const int Lobes = 3;

    /// <summary>Box averaging leaves at least this multiple of the final size, so the filter sets the look.</summary>
    public const int ReductionMargin = 2;

    /// <summary>As far as a JPEG's decoder can go.</summary>
    public const int MaxReduction = 8;

    // Weights are fixed-point numbers with this many bits after the point.
    private const int Bits = 22;
    private const int Half = 1 << (Bits - 1);

    /// <summary>Returns the image itself when it has the size already.</summary>
    /// <param name="extent">The part of the image to use, from its top left, in pixels. By default, all of it.</param>
    public static RgbImage Resize(
        RgbImage image, int width, int height, (double Width, double Height)? extent = null) =>
        Resize(image, width, height, extent, isSharp: false);

    /// <summary>With Lanczos' filter, which keeps more of the fine detail.</summary>
    /// <param name="extent">The part of the image to use, from its top left, in pixels. By default, all of it.</param>
    public static RgbImage ResizeSharply(
        RgbImage image, int width, int height, (double Width, double Height)? extent = null) =>
        Resize(image, width, height, extent, isSharp: true);

    /// <summary>
    /// Averages boxes of pixels, and then resizes sharply. A JPEG's decoder can do the first step as it goes, so a
    /// photo comes out nearly the same as a JPEG and as a PNG.
    /// </summary>
    public static RgbImage ShrinkSharply(RgbImage image, int width, int height, int margin = ReductionMargin)
    {
        var reduction = Reduction(image.ShortSide, Math.Min(width, height), margin);
        var extent = ((double)image.Width / reduction, (double)image.Height / reduction);
        return ResizeSharply(reduction == 1 ? image : AverageBoxes(image, reduction), width, height, extent);
    }

    /// <summary>The side of the boxes to average on the way from one short side to another: 1, 2, 4 or 8.</summary>
    public static int Reduction(int shortSide, int newShortSide, int margin)
    {
        var reduction = 1;
        while (reduction < MaxReduction && shortSide / (reduction * 2) >= (long)newShortSide * margin)
            reduction *= 2;
        return reduction;
    }

    /// <summary>Keeps the shape, and never enlarges.</summary>
    public static RgbImage Shrink(RgbImage image, int shortSide)
    {
        if (image.ShortSide <= shortSide)
            return image;
        var (width, height) = SizeWithShortSide(image.Width, image.Height, shortSide);
        return Resize(image, width, height);
    }

    /// <summary>Shrinks the image until its long side is at most <paramref name="longSide"/>.</summary>
    public static RgbImage Fit(RgbImage image, int longSide)
    {
        var scale = Math.Min(1, (double)longSide / Math.Max(image.Width, image.Height));
        return Resize(image, Scaled(image.Width, scale), Scaled(image.Height, scale));
    }

    public static (int Width, int Height) SizeWithShortSide(int width, int height, int shortSide)
    {
        var scale = (double)shortSide / Math.Min(width, height);
        return (Scaled(width, scale), Scaled(height, scale));
    }

    private static RgbImage Resize(
        RgbImage image, int width, int height, (double Width, double Height)? extent, bool isSharp)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(width);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(height);
        var (across, down) = extent ?? (image.Width, image.Height);
        if (width != image.Width || across != width)
            image = ResizeRows(image, Taps(image.Width, across, width, isSharp));
        if (height != image.Height || down != height)
            image = ResizeColumns(image, Taps(image.Height, down, height, isSharp));
        return image;
    }

    /// <summary>The last boxes may be cut short.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static RgbImage AverageBoxes(RgbImage image, int side)
    {
        var (width, height) = ((image.Width + side - 1) / side, (image.Height + side - 1) / side);
        var pixels = GC.AllocateUninitializedArray<byte>(width * height * 3);
        var stride = image.Width * 3;
        var sums = new int[stride + 1];
        for (int top = 0, to = 0; top < image.Height; top += side)
        {
            var rows = Math.Min(side, image.Height - top);
            Array.Clear(sums);
            for (var row = top; row < top + rows; row++)
                AddTimes(image.Pixels.AsSpan(row * stride, stride), 1, sums);
            for (var left = 0; left < image.Width; left += side)
            {
                var columns = Math.Min(side, image.Width - left);
                var sum = Vector128.Create(rows * columns / 2);
                for (var column = left; column < left + columns; column++)
                    sum += Vector128.Create(sums, column * 3);
                for (var channel = 0; channel < 3; channel++)
                    pixels[to++] = (byte)(sum[channel] / (rows * columns));
            }
        }
        return new RgbImage(width, height, pixels);
    }

    private static double Lanczos(double distance) =>
        distance == 0 ? 1
        : distance >= Lobes ? 0
        : Lobes * Math.Sin(Math.PI * distance) * Math.Sin(Math.PI * distance / Lobes) / Math.Pow(Math.PI * distance, 2);

    private static int Scaled(int length, double scale) => Math.Max(1, (int)Math.Round(length * scale));

    /// <summary>For each new pixel, the first old pixel under its filter, and the weights from there on.</summary>
    private static (int First, int[] Weights)[] Taps(int oldLength, double extent, int newLength, bool isSharp)
    {
        var step = extent / newLength;
        var stretch = Math.Max(1, step);
        var radius = isSharp ? Lobes * stretch : stretch;
        var taps = new (int, int[])[newLength];
        for (var index = 0; index < newLength; index++)
        {
            var centre = (index + 0.5) * step;
            var first = Math.Max(0, (int)(centre - radius + 0.5));
            var heights = new double[Math.Min(oldLength, (int)(centre + radius + 0.5)) - first];
            for (var tap = 0; tap < heights.Length; tap++)
            {
                var distance = Math.Abs((first + tap - centre + 0.5) * (1 / stretch));
                heights[tap] = isSharp ? Lanczos(distance) : Math.Max(0, 1 - distance);
            }
            var total = heights.Sum();
            taps[index] = (first, Array.ConvertAll(
                heights, height => (int)(Math.CopySign(0.5, height) + (height / total * (1 << Bits)))));
        }
        return taps;
    }

    /// <summary>A pixel is one vector, whose fourth lane holds the next pixel's red and is thrown away.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static RgbImage ResizeRows(RgbImage image, (int First, int[] Weights)[] taps)
    {
        var pixels = GC.AllocateUninitializedArray<byte>(checked(taps.Length * image.Height * 3));
        var row = new int[(image.Width * 3) + 1];
        for (int y = 0, to = 0; y < image.Height; y++)
        {
            Array.Clear(row);
            AddTimes(image.Pixels.AsSpan(y * image.Width * 3, image.Width * 3), 1, row);
            foreach (var (first, weights) in taps)
            {
                var (sum, from) = (Vector128.Create(Half), first * 3);
                foreach (var weight in weights)
                {
                    sum += Vector128.LoadUnsafe(ref row[from]) * weight;
                    from += 3;
                }
                pixels[to++] = ToByte(sum[0]);
                pixels[to++] = ToByte(sum[1]);
                pixels[to++] = ToByte(sum[2]);
            }
        }
        return new RgbImage(taps.Length, image.Height, pixels);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static RgbImage ResizeColumns(RgbImage image, (int First, int[] Weights)[] taps)
    {
        var stride = image.Width * 3;
        var pixels = GC.AllocateUninitializedArray<byte>(checked(stride * taps.Length));
        var sums = new int[stride];
        var to = 0;
        foreach (var (first, weights) in taps)
        {
            Array.Fill(sums, Half);
            for (var tap = 0; tap < weights.Length; tap++)
                AddTimes(image.Pixels.AsSpan((first + tap) * stride, stride), weights[tap], sums);
            foreach (var sum in sums)
                pixels[to++] = ToByte(sum);
        }
        return new RgbImage(image.Width, taps.Length, pixels);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddTimes(ReadOnlySpan<byte> values, int weight, Span<int> sums)
    {
        var bytes = MemoryMarshal.Cast<byte, Vector<byte>>(values);
        var wide = MemoryMarshal.Cast<int, Vector<int>>(sums);
        for (var index = 0; index < bytes.Length; index++)
        {
            Vector.Widen(bytes[index], out var low, out var high);
            wide[4 * index] += (Vector<int>)Vector.WidenLower(low) * weight;
            wide[(4 * index) + 1] += (Vector<int>)Vector.WidenUpper(low) * weight;
            wide[(4 * index) + 2] += (Vector<int>)Vector.WidenLower(high) * weight;
            wide[(4 * index) + 3] += (Vector<int>)Vector.WidenUpper(high) * weight;
        }
        for (var index = bytes.Length * Vector<byte>.Count; index < values.Length; index++)
            sums[index] += values[index] * weight;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static byte ToByte(int sum) => (byte)Math.Clamp(sum >> Bits, 0, 255);
}
