using System.Runtime.CompilerServices;
using HyperIqa.Data.Images;

namespace HyperIqa.Scoring.SceneStatistics;

/// <summary>Brightness from 0 to 255.</summary>
/// <param name="Values">[height, width]</param>
internal sealed record GreyPlane(int Width, int Height, float[] Values)
{
    /// <summary>The top left of an image, in whole numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static GreyPlane Of(RgbImage image, int width, int height)
    {
        var (grey, values) = (image.ToGrey(), GC.AllocateUninitializedArray<float>(width * height));
        for (var y = 0; y < height; y++)
        {
            for (var x = 0; x < width; x++)
                values[(y * width) + x] = grey[(y * image.Width) + x];
        }
        return new GreyPlane(width, height, values);
    }

    public ReadOnlySpan<float> Row(int y) => Values.AsSpan(y * Width, Width);

    /// <summary>MATLAB's <c>imresize</c> by 0.5: bicubic, antialiased, with mirrored edges, and rounding up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public GreyPlane Halve()
    {
        const int Before = 3, Taps = 8;
        ReadOnlySpan<double> weights = [-3 / 256.0, -9 / 256.0, 29 / 256.0, 111 / 256.0];
        var (width, height) = ((Width + 1) / 2, (Height + 1) / 2);
        var values = GC.AllocateUninitializedArray<float>(width * height);
        var line = new double[Width + Taps];
        for (var y = 0; y < height; y++)
        {
            Array.Clear(line);
            for (var tap = 0; tap < Taps; tap++)
            {
                var source = Row(Filters.Mirrored((2 * y) - Before + tap, Height));
                RowSums.AddTimes(source, weights[Math.Min(tap, Taps - 1 - tap)], line.AsSpan(Before, Width));
            }
            for (var x = -Before; x < 0; x++)
                line[Before + x] = line[Before + Filters.Mirrored(x, Width)];
            for (var x = Width; Before + x < line.Length; x++)
                line[Before + x] = line[Before + Filters.Mirrored(x, Width)];
            for (var x = 0; x < width; x++)
            {
                var sum = 0.0;
                for (var tap = 0; tap < weights.Length; tap++)
                    sum += weights[tap] * (line[(2 * x) + tap] + line[(2 * x) + Taps - 1 - tap]);
                values[(y * width) + x] = (float)sum;
            }
        }
        return new GreyPlane(width, height, values);
    }
}
