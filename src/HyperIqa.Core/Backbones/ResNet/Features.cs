using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.ModelFiles;
using static TorchSharp.torch;
using F = TorchSharp.torch.nn.functional;

namespace HyperIqa.Core.Backbones.ResNet;

/// <summary>A backbone that runs in libtorch.</summary>
internal interface ITensorBackbone : IDisposable
{
    /// <param name="pixels">[images, height, width, 3] bytes</param>
    /// <returns>As <see cref="ResidualNetwork.Run"/>, each [images, height, width, channels].</returns>
    IEnumerable<Tensor> Run(Tensor pixels);
}

/// <summary>All that the heads need from the backbone. The tensors belong to the caller's dispose scope.</summary>
/// <param name="Taps">For each of the four layers: [patches, cells, pooled width], float32.</param>
/// <param name="Semantic">Layer4: [images, rows, columns, channels].</param>
internal sealed record Features(IReadOnlyList<Tensor> Taps, Tensor Semantic)
{
    /// <param name="images">Of one size, in whole cells.</param>
    public static Features Extract(
        ITensorBackbone backbone, Pooling pooling, IReadOnlyList<RgbImage> images, Windows windows)
    {
        var layers = backbone.Run(Tensors.From(images))
            .Select(map => (Map: map, Tap: WrappedTensorDisposeScope(() => Pool(map, pooling, windows)))).ToList();
        return new Features(layers.ConvertAll(layer => layer.Tap), layers[^1].Map);
    }

    /// <param name="map">[images, height, width, channels]</param>
    /// <returns>One of <see cref="Taps"/>.</returns>
    public static Tensor Pool(Tensor map, Pooling pooling, Windows windows) =>
        pooling == Pooling.Grid ? Grid(map, windows) : Moments(map, windows);

    public static Features From(IReadOnlyDictionary<string, StoredTensor> stored, Device device) => new(
        [.. Enumerable.Range(1, 4).Select(tap => Tensors.From(stored[$"tap{tap}"]).to(device))],
        Tensors.From(stored["semantic"]).to(device));

    public Dictionary<string, StoredTensor> Store() => Taps
        .Select((tap, index) => ($"tap{index + 1}", tap.Store()))
        .Append(("semantic", Semantic.Store(ElementType.F16)))
        .ToDictionary();

    /// <summary>
    /// The pool of §3.2 commutes with the 1×1 convolution before it, and leaves that a 49th of the work.
    /// </summary>
    private static Tensor Grid(Tensor map, Windows windows) =>
        Average(windows.Cut(map).to(ScalarType.Float32), Windows.Cells).flatten(1, 2);

    private static Tensor Moments(Tensor map, Windows windows)
    {
        var x = map.to(ScalarType.Float32);
        var scale = map.size(1) / windows.Rows;
        var mean = windows.Average(Average(x, scale));
        var square = windows.Average(Average(x * x, scale));
        var variance = square - (mean * mean * (1 - MomentFloors.VarianceSlack)) + MomentFloors.Variance;
        return cat([(mean + MomentFloors.Mean).sqrt(), variance.sqrt().sqrt()], dim: 1).unsqueeze(1);
    }

    private static Tensor Average(Tensor map, long side) =>
        side == 1 ? map : F.avg_pool2d(map.permute(0, 3, 1, 2), side).permute(0, 2, 3, 1);
}
