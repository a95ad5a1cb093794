using HyperIqa.Core.Backbones;
using HyperIqa.Core.Kernels;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Weights;
using HyperIqa.Data.Images;
using static TorchSharp.torch;
using F = TorchSharp.torch.nn.functional;

namespace HyperIqa.Core.Methods;

/// <summary>What is kept of each tap of a patch.</summary>
internal enum Pooling
{
    /// <summary>HyperIQA's: each channel's average over cells of 7×7.</summary>
    Grid,

    /// <summary>The square roots of each channel's mean and deviation over the whole patch.</summary>
    Moments,
}

/// <summary>All that the heads need from the backbone. The tensors belong to the caller's dispose scope.</summary>
/// <param name="Taps">For each of the four layers: [patches, cells, pooled width], float32.</param>
/// <param name="Semantic">Layer4: [images, rows, columns, channels].</param>
internal sealed record Features(IReadOnlyList<Tensor> Taps, Tensor Semantic)
{
    /// <summary>
    /// They keep the roots' slopes finite at zero, and rounding errors out of a flat patch's deviation.
    /// </summary>
    public const double MeanFloor = 1e-4, VarianceFloor = 1e-6, VarianceSlack = 1e-4;

    /// <summary>The middle of the image that is whole cells, and where it starts.</summary>
    public static (RgbImage Image, Corner Corner) WholeCells(RgbImage image)
    {
        var (across, down) = (image.Width % Windows.CellPixels, image.Height % Windows.CellPixels);
        return (image.Crop(across / 2, down / 2, image.Width - across, image.Height - down),
            new Corner(across / 2, down / 2));
    }

    /// <param name="images">Of one size, in whole cells.</param>
    public static Features Extract(ResNet backbone, Pooling pooling, IReadOnlyList<RgbImage> images, Windows windows)
    {
        var taps = new Tensor[4];
        var semantic = backbone.Run(Tensors.From(images), (layer, map) =>
        {
            using var scope = NewDisposeScope();
            taps[layer] = Pool(map, pooling, windows, backbone.IsPacked).MoveToOuterDisposeScope();
        });
        return new Features(taps, semantic);
    }

    /// <param name="map">[images, height, width, channels]</param>
    /// <param name="isPacked">See <see cref="ResNet.IsPacked"/>.</param>
    /// <returns>One of <see cref="Taps"/>.</returns>
    public static Tensor Pool(Tensor map, Pooling pooling, Windows windows, bool isPacked) =>
        pooling == Pooling.Grid ? Grid(map, windows) : Moments(map, windows, inOnePass: isPacked);

    public static Features From(IReadOnlyDictionary<string, StoredTensor> stored, Device device) => new(
        [.. Enumerable.Range(1, 4).Select(tap => Tensors.From(stored[$"tap{tap}"]).to(device))],
        Tensors.From(stored["semantic"]).to(device));

    public Dictionary<string, StoredTensor> Store() => Taps
        .Select((tap, index) => ($"tap{index + 1}", tap.Store()))
        .Append(("semantic", Semantic.Store(ElementType.F16)))
        .ToDictionary();

    /// <summary>
    /// The pool of §3.3 commutes with the 1×1 convolution before it, and leaves that a 49th of the work.
    /// </summary>
    private static Tensor Grid(Tensor map, Windows windows) =>
        Average(windows.Cut(map).to(ScalarType.Float32), Windows.Cells).flatten(1, 2);

    private static Tensor Moments(Tensor map, Windows windows, bool inOnePass)
    {
        var (x, scale) = (map.to(ScalarType.Float32), map.size(1) / windows.Rows);
        var (mean, square) = inOnePass ? Pools.Moments(x, (int)scale) : (Average(x, scale), Average(x * x, scale));
        (mean, square) = (windows.Average(mean), windows.Average(square));
        var variance = square - (mean * mean * (1 - VarianceSlack)) + VarianceFloor;
        return cat([(mean + MeanFloor).sqrt(), variance.sqrt().sqrt()], dim: 1).unsqueeze(1);
    }

    private static Tensor Average(Tensor map, long side) =>
        side == 1 ? map : F.avg_pool2d(map.permute(0, 3, 1, 2), side).permute(0, 2, 3, 1);
}
