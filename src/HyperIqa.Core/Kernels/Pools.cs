using System.Numerics;
using System.Runtime.CompilerServices;
using static TorchSharp.torch;

namespace HyperIqa.Core.Kernels;

/// <summary>Pools of [images, height, width, channels] in one pass. The channels must be whole vectors.</summary>
internal static unsafe class Pools
{
    /// <summary>The greatest of 3×3 pixels, at every other row and column.</summary>
    public static Tensor Max(Tensor map)
    {
        var input = Checked(map);
        var pooled = empty([input.Images, (input.Height + 1) / 2, (input.Width + 1) / 2, input.Channels]);
        var output = new FeatureMap(pooled);
        Cpu.Share(output.Images * output.Height, (first, end) => Max(input, output, first, end));
        return pooled;
    }

    /// <summary>The means of the values, and of their squares, over cells of side × side pixels.</summary>
    public static (Tensor Mean, Tensor Square) Moments(Tensor map, int side)
    {
        var input = Checked(map);
        long[] shape = [input.Images, input.Height / side, input.Width / side, input.Channels];
        var (mean, square) = (empty(shape), empty(shape));
        var (means, squares) = (new FeatureMap(mean), new FeatureMap(square));
        Cpu.Share(means.Pixels, (first, end) => Moments(input, side, means, squares, first, end));
        return (mean, square);
    }

    private static FeatureMap Checked(Tensor map) => map.size(3) % Cpu.Lanes == 0
        ? new FeatureMap(map)
        : throw new ArgumentException($"{map.size(3)} channels are not whole vectors.", nameof(map));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Max(FeatureMap input, FeatureMap output, int first, int end)
    {
        for (var line = first; line < end; line++)
        {
            var (image, row) = Math.DivRem(line, output.Height);
            var above = input.Values + input.Offset(image, Math.Max((2 * row) - 1, 0), 0);
            var level = input.Values + input.Offset(image, 2 * row, 0);
            var below = input.Values + input.Offset(image, Math.Min((2 * row) + 1, input.Height - 1), 0);
            var target = output.Values + output.Offset(image, row, 0);
            for (var column = 0; column < input.Width; column += 2)
            {
                var (left, right) = (column > 0 ? -input.Channels : 0, column + 1 < input.Width ? input.Channels : 0);
                for (var at = column * input.Channels; at < (column + 1) * input.Channels; at += Cpu.Lanes)
                {
                    Greatest(Across(above + at, left, right), Across(level + at, left, right),
                        Across(below + at, left, right)).Store(target);
                    target += Cpu.Lanes;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Across(float* middle, int left, int right) =>
        Greatest(Vector.Load(middle + left), Vector.Load(middle), Vector.Load(middle + right));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Greatest(Vector<float> a, Vector<float> b, Vector<float> c) =>
        Vector.Max(Vector.Max(a, b), c);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Moments(FeatureMap input, int side, FeatureMap means, FeatureMap squares, int first, int end)
    {
        var (channels, share) = (input.Channels, new Vector<float>(1f / (side * side)));
        for (var cell = first; cell < end; cell++)
        {
            var (line, column) = Math.DivRem(cell, means.Width);
            var (image, row) = Math.DivRem(line, means.Height);
            float* mean = means.Values + (cell * channels), square = squares.Values + (cell * channels);
            new Span<float>(mean, channels).Clear();
            new Span<float>(square, channels).Clear();
            for (var pixel = 0; pixel < side * side; pixel++)
            {
                var values =
                    input.Values + input.Offset(image, (row * side) + (pixel / side), (column * side) + (pixel % side));
                for (var at = 0; at < channels; at += Cpu.Lanes)
                {
                    var value = Vector.Load(values + at);
                    Vector.FusedMultiplyAdd(value, share, Vector.Load(mean + at)).Store(mean + at);
                    Vector.FusedMultiplyAdd(value * value, share, Vector.Load(square + at)).Store(square + at);
                }
            }
        }
    }
}
