using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones.ResNet;
using static TorchSharp.torch;

namespace HyperIqa.Core.Backbones.ResNet;

/// <summary>
/// Gives the features of a backbone that learns no more, as tensors, from whichever engine suits the device. Several
/// threads may use it at once.
/// </summary>
internal sealed class FrozenBackbone : IPooledBackbone
{
    private readonly OnnxBackbone? onnx;
    private readonly Lazy<ITensorBackbone> inLibtorch;

    public FrozenBackbone(BackboneWeights weights, Pooling pooling, Compute compute)
    {
        Weights = weights;
        Pooling = pooling;
        Compute = compute;
        onnx = compute is { UsesOnnxRuntime: true, Precision: Precision.Fp32 } ? new(weights, pooling) : null;
        inLibtorch = new(() => weights.IsInt8
            ? new TorchInt8ResNet(weights, compute.Device)
            : new TorchResNet(weights.Layout, name => Tensors.From(weights.Tensors[name]).to(compute.Device), compute));
    }

    public BackboneWeights Weights { get; }

    public Pooling Pooling { get; }

    public Compute Compute { get; }

    /// <summary>The backbone in a training's parameters, as they are now.</summary>
    /// <param name="prefix">What stands before torchvision's names in <paramref name="parameters"/>.</param>
    public static BackboneWeights Snapshot(ResNetLayout layout, Parameters parameters, string prefix) =>
        new(layout, layout.Shapes().Keys.ToDictionary(name => name, name => parameters[prefix + name].Store()));

    /// <summary>It takes as many threads as <see cref="Compute.UseThreads"/> last set on the calling one.</summary>
    /// <param name="images">Of one size, in whole cells.</param>
    public Features Extract(IReadOnlyList<RgbImage> images, Windows windows)
    {
        if (onnx is null)
            return Features.Extract(inLibtorch.Value, Pooling, images, windows);

        var each = images.Select(image => onnx.Extract(image, windows, get_num_threads())).ToList();
        Tensor Tap(int layer)
        {
            var width = Weights.Layout.Channels[layer] * (Pooling == Pooling.Moments ? 2 : 1);
            return cat(each.ConvertAll(one => Flat(one.Taps[layer])))
                .view(images.Count * windows.Corners.Count, -1, width);
        }

        var semantic = cat(each.ConvertAll(one => Flat(one.Semantic)));
        return new Features(
            [.. Enumerable.Range(0, 4).Select(Tap)], semantic.view(images.Count, windows.Rows, windows.Columns, -1));
    }

    public PooledFeatures Extract(RgbImage image, Windows windows, int threads)
    {
        using var scope = NewDisposeScope();
        var (taps, semantic) = Extract([image], windows);
        return new PooledFeatures([.. taps.Select(tap => tap.ToFloats())], semantic.ToFloats());
    }

    public void Dispose()
    {
        onnx?.Dispose();
        if (inLibtorch.IsValueCreated)
            inLibtorch.Value.Dispose();
    }

    private static Tensor Flat(float[] values) => Tensors.From(values, values.Length);
}
