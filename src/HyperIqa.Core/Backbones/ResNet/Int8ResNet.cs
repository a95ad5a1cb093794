using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Backbones.ResNet;
using static TorchSharp.torch;
using F = TorchSharp.torch.nn.functional;

namespace HyperIqa.Core.Backbones.ResNet;

/// <summary>
/// A ResNet in <see cref="Int8Layout"/> in libtorch, for a GPU. TorchSharp has no integer convolutions, so it holds the
/// same whole numbers in float32, and rounds where the integer network does.
/// </summary>
internal sealed class Int8ResNet : ITensorBackbone
{
    private readonly BackboneWeights weights;
    private readonly Parameters parameters;
    private readonly Device device;

    public Int8ResNet(BackboneWeights weights, Device device)
    {
        (this.weights, this.device) = (weights, device);
        parameters = new Parameters(device);
        parameters.Load(weights.Tensors);
    }

    public Tensor Run(Tensor pixels, Action<int, Tensor> tap)
    {
        var maps = Maps(pixels);
        foreach (var (index, map) in maps.Index())
            tap(index, map);
        return maps[^1];
    }

    public void Dispose() => parameters.Dispose();

    private List<Tensor> Maps(Tensor pixels)
    {
        using var scope = NewDisposeScope();
        var input = pixels.to(device).to(ScalarType.Float32) - (float)Int8Layout.Pixels.Zero;
        var stem = Unit(new Steps(input, Int8Layout.Pixels.Scale), weights.Layout.Stem);
        var pooled = F.max_pool2d(stem.Values.permute(0, 3, 1, 2), kernel_size: 3, stride: 2, padding: 1);
        var x = stem with { Values = pooled.permute(0, 2, 3, 1) };
        List<Tensor> maps = [];
        foreach (var (index, layer) in weights.Layout.Layers.Index())
        {
            x = layer.Aggregate(x, Block);
            maps.Add((x.Values * parameters[Int8Layout.ChannelScale(index)]).MoveToOuterDisposeScope());
        }
        return maps;
    }

    private Steps Block(Steps input, ResidualBlock block)
    {
        using var scope = NewDisposeScope();
        var branch = block.Units.Aggregate(input, Unit);
        var shortcut = block.Shortcut is null ? input : Unit(input, block.Shortcut);
        var sum = Round((branch.Values * branch.Scale) + (shortcut.Values * shortcut.Scale), Int8Layout.Output(block));
        sum.Values.MoveToOuterDisposeScope();
        return sum;
    }

    private Steps Unit(Steps input, ConvUnit unit)
    {
        var sums = Parameters.Convolve(
            input.Values, parameters[Int8Layout.Weight(unit)], parameters[Int8Layout.Bias(unit)], unit.Stride);
        return Round(sums.mul_(parameters[Int8Layout.WeightScale(unit)] * input.Scale), Int8Layout.Output(unit));
    }

    private Steps Round(Tensor values, string rangeName)
    {
        var range = Int8Layout.Range(weights.Tensors[rangeName]);
        return new Steps(
            values.div_(range.Scale).round_().clamp_(-range.Zero, byte.MaxValue - range.Zero), range.Scale);
    }

    /// <param name="Values">Bytes less their zero.</param>
    private sealed record Steps(Tensor Values, float Scale);
}
