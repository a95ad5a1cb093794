using HyperIqa.Core.FullReference;
using HyperIqa.Data.Images;
using static TorchSharp.torch;
using F = TorchSharp.torch.nn.functional;

namespace HyperIqa.Core.Methods.DeepBqa;

/// <summary>
/// An image less its low-pass, the paper's Î, and the maps that follow from it with no learning. Planes are [images,
/// height, width]. Maps have one cell for each 4×4 pixels.
/// </summary>
internal static class Detail
{
    public const int CellPixels = 4;

    /// <summary>The cells along each edge that see much of the convolutions' padding. No mean counts them.</summary>
    public const int BorderCells = 4;

    /// <summary>The p of equation 3.</summary>
    private const double Exponent = 0.2;

    private static readonly double[] Halving = [1 / 16.0, 4 / 16.0, 6 / 16.0, 4 / 16.0, 1 / 16.0];
    private static readonly double[] Doubling = Array.ConvertAll(Halving, tap => 2 * tap);

    /// <returns>[1, height, width] on the CPU, cut down to whole cells, with 1 for the span of black to white</returns>
    public static Tensor Of(RgbImage image)
    {
        using var scope = NewDisposeScope();
        var grey = Matlab.Rgb2Gray(image)
            .narrow(0, 0, image.Height / CellPixels * CellPixels).narrow(1, 0, image.Width / CellPixels * CellPixels);
        var low = Double(Double(Halve(Halve(grey))));
        return (grey - low).div_(255).unsqueeze(0).MoveToOuterDisposeScope();
    }

    /// <summary>Equation 1, in which 2 / (1 + exp(−x)) − 1 is tanh(x / 2).</summary>
    /// <param name="unit">See <see cref="DeepBqaArchitecture.ReliabilityUnit"/>.</param>
    public static Tensor Reliability(Tensor detail, double unit) => ToCells(detail.abs().mul_(255 / unit / 2).tanh_());

    /// <summary>Equation 3.</summary>
    public static Tensor TrueError(Tensor detail, Tensor reference) =>
        ToCells((reference - detail).abs_().pow_(Exponent));

    /// <summary>A map without its border.</summary>
    public static Tensor Inner(Tensor map) =>
        map.slice(-2, BorderCells, -BorderCells, 1).slice(-1, BorderCells, -BorderCells, 1);

    private static Tensor ToCells(Tensor planes) => F.avg_pool2d(planes, CellPixels);

    private static Tensor Halve(Tensor plane) => Matlab.Convolve(plane, Halving, Border.Mirror, step: 2);

    private static Tensor Double(Tensor plane) => Double(Double(plane, Matlab.Across), Matlab.Down);

    private static Tensor Double(Tensor plane, int dimension)
    {
        using var scope = NewDisposeScope();
        var padded = cat([plane.narrow(dimension, 0, 1), plane, plane.narrow(dimension, -1, 1)], dimension);
        var spaced = stack([padded, zeros_like(padded)], dimension).flatten(dimension - 1, dimension);
        return Matlab.Convolve(spaced, Doubling, dimension, Border.None).MoveToOuterDisposeScope();
    }
}
