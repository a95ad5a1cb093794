using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Onnx;

namespace HyperIqa.Scoring.Backbones.ResNet;

/// <summary>
/// The int8 ResNet in ONNX Runtime's own operators, channels last. The runtime would turn
/// <see cref="PortableInt8ResNet"/> into this very graph, but takes longer to do so than to score a photo.
/// </summary>
internal sealed class FusedInt8ResNet(OnnxGraph graph, BackboneWeights backbone) : OnnxInt8ResNet(graph, backbone)
{
    private static readonly (string, object) ChannelsLast = ("channels_last", 1);

    private readonly OnnxValue weightZero = graph.Stored(new StoredTensor(ElementType.I8, [], new byte[1]));

    protected override OnnxValue Convolve(Bytes input, ConvUnit unit, ByteRange output) => Graph.RuntimeNode(
        "QLinearConv",
        [
            input.Value, .. Constants(input.Range),
            Graph.Shared(Tensors[Int8Layout.Weight(unit)], Int8Layout.Weight(unit)),
            Graph.Floats(Tensors[Int8Layout.WeightScale(unit)].ToFloats(), [unit.Outputs]), weightZero,
            .. Constants(output), Graph.Stored(Tensors[Int8Layout.Bias(unit)]),
        ],
        [ChannelsLast, .. OnnxValue.Sliding(unit.Kernel, unit.Stride)]);

    protected override OnnxValue Add(Bytes left, Bytes right, ByteRange output) => Graph.RuntimeNode(
        "QLinearAdd",
        [left.Value, .. Constants(left.Range), right.Value, .. Constants(right.Range), .. Constants(output)]);

    protected override OnnxValue MaxPool(Bytes input) =>
        Graph.RuntimeNode("NhwcMaxPool", [input.Value], OnnxValue.Sliding(kernel: 3, stride: 2));
}
