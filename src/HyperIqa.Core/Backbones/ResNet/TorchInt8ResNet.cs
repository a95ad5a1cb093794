using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Backbones.ResNet;
using static TorchSharp.torch;

namespace HyperIqa.Core.Backbones.ResNet;

/// <summary>
/// The operations of a ResNet in <see cref="Int8Layout"/> in libtorch, for a GPU. TorchSharp has no integer
/// convolutions, so it holds each byte less its zero in float32, and rounds where the integer network does.
/// </summary>
internal sealed class TorchInt8ResNet(BackboneWeights weights, Device device)
    : ITensorBackbone, IResNetOperations<Bytes<Tensor>>
{
    private readonly Parameters parameters = new(device, weights.Tensors);

    public IEnumerable<Tensor> Run(Tensor pixels)
    {
        var input = pixels.to(device).to(ScalarType.Float32) - (float)Int8Layout.Pixels.Zero;
        return ResidualNetwork.Run(this, weights.Layout, new(input, Int8Layout.Pixels))
            .Select((map, layer) => map.Value * parameters[Int8Layout.ChannelScale(layer)]);
    }

    public Bytes<Tensor> Convolve(Bytes<Tensor> x, ConvUnit unit)
    {
        var sums = parameters.Convolve(unit.Conv, x.Value, unit.Stride);
        return Round(sums.mul_(parameters[Int8Layout.WeightScale(unit)] * x.Range.Scale), weights.RangeOf(unit.Conv));
    }

    public Bytes<Tensor> Relu(Bytes<Tensor> x) => x;

    public Bytes<Tensor> ReluAndPool(Bytes<Tensor> x) => x with { Value = TorchResNet.MaxPool(x.Value) };

    public Bytes<Tensor> AddAndRelu(Bytes<Tensor> branch, Bytes<Tensor> shortcut, ResidualBlock block) => Round(
        (branch.Value * branch.Range.Scale) + (shortcut.Value * shortcut.Range.Scale), weights.RangeOf(block.Name));

    public Bytes<Tensor> Step(Bytes<Tensor> input, Func<Bytes<Tensor>> run)
    {
        using var scope = NewDisposeScope();
        var output = run();
        input.Value.Dispose();
        return output with { Value = output.Value.MoveToOuterDisposeScope() };
    }

    public void Dispose() => parameters.Dispose();

    private static Bytes<Tensor> Round(Tensor values, ByteRange range) =>
        new(values.div_(range.Scale).round_().clamp_(-range.Zero, byte.MaxValue - range.Zero), range);
}
