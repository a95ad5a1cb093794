using TorchSharp;
using static TorchSharp.torch;

namespace HyperIqa.Core.FullReference;

/// <summary>
/// Normalised Laplacian pyramid distance (Laparra, Ballé, Berardino and Simoncelli, 2016). Equal images give 0.
/// </summary>
internal static class Nlpd
{
    private static readonly double[] LowPass = [0.05, 0.25, 0.4, 0.25, 0.05];

    // Doubling by zeros and then twice the low-pass filter uses its even taps on a sample and its odd ones between two.
    private static readonly double[] OnSample = [0.1, 0.8, 0.1], BetweenSamples = [0.5, 0.5];

    // The authors' fit of each level's local amplitude, finest first: a constant, and weights of the neighbours.
    private static readonly (double Constant, double[] Across, double[] Down)[] Levels =
    [
        (0.0248, [0, 0.1493, 0, 0.1460, 0.0072], [0.1011, 0, 0.1015]),
        (0.0185, [0.1986, 0, 0.1846], [0.0757, 0, 0.0837]),
        (0.0179, [0.2138, 0, 0.2243], [0.0477, 0, 0.0467]),
        (0.0191, [0.2503, 0, 0.2616], [0]),
        (0.0220, [0.2598, 0, 0.2552], [0]),
        (0.2782, [0.2215, 0, 0.0717], [0]),
    ];

    public static Comparison Prepare(Planes reference)
    {
        var pyramid = Pyramid(reference);
        return distorted => Pyramid(distorted)
            .Zip(pyramid, (second, first) => Math.Sqrt(second.sub_(first).pow_(2).mean().ToDouble()))
            .Average();
    }

    private static Tensor[] Pyramid(Planes image)
    {
        using var scope = NewDisposeScope();
        var bands = new Tensor[Levels.Length];
        var rest = image.Grey / 255;
        for (var level = 0; level < Levels.Length - 1; level++)
        {
            var coarse = Matlab.Convolve(rest, LowPass, Border.Mirror, step: 2);
            using var wide = Expand(coarse, Matlab.Across, rest.size(Matlab.Across));
            using var blurred = Expand(wide, Matlab.Down, rest.size(Matlab.Down));
            bands[level] = Normalise(rest.sub_(blurred), level);
            rest = coarse;
        }
        bands[^1] = Normalise(rest, Levels.Length - 1);
        scope.MoveToOuter(bands);
        return bands;
    }

    private static Tensor Expand(Tensor coarse, int dimension, long length)
    {
        using var scope = NewDisposeScope();
        var on = Matlab.Convolve(coarse, OnSample, dimension, Border.Mirror);
        var between = Matlab.Convolve(coarse, BetweenSamples, dimension, Border.Mirror);
        return stack([on, between], dimension).flatten(dimension - 1, dimension).narrow(dimension, 0, length)
            .MoveToOuterDisposeScope();
    }

    /// <summary>Divides <paramref name="band"/> by its local amplitude, in place.</summary>
    private static Tensor Normalise(Tensor band, int level)
    {
        using var scope = NewDisposeScope();
        var (constant, across, down) = Levels[level];
        var size = band.abs();
        var amplitude = Matlab.Convolve(size, across, Matlab.Across, Border.Zero)
            .add_(Matlab.Convolve(size, down, Matlab.Down, Border.Zero));
        return band.div_(amplitude.add_(constant));
    }
}
