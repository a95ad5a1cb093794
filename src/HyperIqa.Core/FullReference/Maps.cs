using TorchSharp;
using static TorchSharp.torch;

namespace HyperIqa.Core.FullReference;

/// <summary>The steps that the similarity metrics have in common. Each map is [rows, columns].</summary>
internal static class Maps
{
    private static readonly double[] Difference = [1, 0, -1];

    /// <summary>One channel of a linear colour space.</summary>
    /// <param name="rgb">[3, rows, columns]</param>
    public static Tensor Mix(Tensor rgb, double red, double green, double blue)
    {
        using var scope = NewDisposeScope();
        return (rgb[0] * red).add_(rgb[1], green).add_(rgb[2], blue).MoveToOuterDisposeScope();
    }

    /// <summary>The two colour channels of Geusebroek's Gaussian colour model, which VSI and MDSI use.</summary>
    public static (Tensor YellowBlue, Tensor RedGreen) Opponents(Tensor rgb) =>
        (Mix(rgb, 0.30, 0.04, -0.35), Mix(rgb, 0.34, -0.60, 0.17));

    public static Tensor Scharr(Tensor plane) => GradientMagnitude(plane, [3 / 16.0, 10 / 16.0, 3 / 16.0]);

    public static Tensor Prewitt(Tensor plane) => GradientMagnitude(plane, [1 / 3.0, 1 / 3.0, 1 / 3.0]);

    /// <summary>(2ab + c) / (a² + b² + c), arranged so that equal maps give exactly 1.</summary>
    public static Tensor Similarity(Tensor first, Tensor second, double stability)
    {
        using var scope = NewDisposeScope();
        var energy = first.square().addcmul_(second, second, 1).add_(stability);
        return (first - second).pow_(2).div_(energy).neg_().add_(1).MoveToOuterDisposeScope();
    }

    /// <summary>The mean of <paramref name="map"/>, each place counting as much as it does in either image.</summary>
    public static double Pool(Tensor map, Tensor firstImportance, Tensor secondImportance)
    {
        // Nothing stands out in two flat images, and then every place counts alike.
        const double Least = 1e-12;
        using var scope = NewDisposeScope();
        var weights = maximum(firstImportance, secondImportance).add_(Least);
        return (map * weights).sum(ScalarType.Float64).ToDouble() / weights.sum(ScalarType.Float64).ToDouble();
    }

    private static Tensor GradientMagnitude(Tensor plane, double[] smoothing)
    {
        using var scope = NewDisposeScope();
        Tensor Slope(int along, int other) =>
            Matlab.Convolve(Matlab.Convolve(plane, Difference, along, Border.Zero), smoothing, other, Border.Zero);
        var (across, down) = (Slope(Matlab.Across, Matlab.Down), Slope(Matlab.Down, Matlab.Across));
        return across.pow_(2).addcmul_(down, down, 1).sqrt_().MoveToOuterDisposeScope();
    }
}
