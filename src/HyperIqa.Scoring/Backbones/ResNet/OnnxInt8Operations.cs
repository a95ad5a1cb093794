using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Onnx;
using OnnxBytes = HyperIqa.Scoring.Backbones.ResNet.Bytes<HyperIqa.Scoring.Onnx.OnnxValue>;

namespace HyperIqa.Scoring.Backbones.ResNet;

/// <summary>The operations of a ResNet in <see cref="Int8Layout"/>, as graph nodes.</summary>
/// <param name="isPortable">
/// If so, maps are channels first, and each operator stands between a DequantizeLinear and a QuantizeLinear, as any
/// runtime takes it. Otherwise they are channels last, in the operators that ONNX Runtime would turn those into. It
/// takes longer to do that itself than to score a photo.
/// </param>
internal sealed class OnnxInt8Operations(OnnxGraph graph, BackboneWeights backbone, bool isPortable)
    : IResNetOperations<OnnxBytes>
{
    /// <returns>The outputs of layer1 to layer4, as bytes. See <see cref="Int8Layout.ChannelScale"/>.</returns>
    public IEnumerable<OnnxValue> Run(OnnxValue pixels) =>
        ResidualNetwork.Run(this, backbone.Layout, new(pixels, Int8Layout.Pixels)).Select(map => map.Value);

    public OnnxBytes Convolve(OnnxBytes x, ConvUnit unit)
    {
        var range = backbone.RangeOf(unit.Conv);
        var scales = backbone.Tensors[Int8Layout.WeightScale(unit)].ToFloats();
        if (isPortable)
        {
            var weight = PerChannel(unit.Weight, scales);
            var bias = PerChannel(Int8Layout.Bias(unit), Array.ConvertAll(scales, scale => scale * x.Range.Scale));
            return Quantise(Dequantise(x).Convolve([weight, bias], unit.Kernel, unit.Stride), range);
        }
        OnnxValue[] inputs =
        [
            x.Value, .. Constants(x.Range),
            graph.Shared(backbone.Tensors[unit.Weight], unit.Weight), graph.Floats(scales, [unit.Outputs]),
            graph.Stored(new StoredTensor(ElementType.I8, [], new byte[1])),
            .. Constants(range), graph.Stored(backbone.Tensors[Int8Layout.Bias(unit)]),
        ];
        var sliding = OnnxValue.Sliding(unit.Kernel, unit.Stride);
        return new(graph.RuntimeNode("QLinearConv", inputs, [("channels_last", 1), .. sliding]), range);
    }

    public OnnxBytes Relu(OnnxBytes x) => x;

    public OnnxBytes ReluAndPool(OnnxBytes x) => isPortable
        ? Quantise(Dequantise(x).MaxPool(), x.Range)
        : x with { Value = graph.RuntimeNode("NhwcMaxPool", [x.Value], OnnxValue.Sliding(kernel: 3, stride: 2)) };

    public OnnxBytes AddAndRelu(OnnxBytes branch, OnnxBytes shortcut, ResidualBlock block)
    {
        var range = backbone.RangeOf(block.Name);
        if (isPortable)
            return Quantise(Dequantise(branch) + Dequantise(shortcut), range);
        OnnxValue[] terms = [branch.Value, .. Constants(branch.Range), shortcut.Value, .. Constants(shortcut.Range)];
        return new(graph.RuntimeNode("QLinearAdd", [.. terms, .. Constants(range)]), range);
    }

    /// <returns>The scale and the zero point, in the order in which operators take them.</returns>
    private OnnxValue[] Constants(ByteRange range) =>
        [graph.Scalar(range.Scale), graph.Stored(new StoredTensor(ElementType.U8, [], new[] { range.Zero }))];

    private OnnxValue PerChannel(string name, float[] scales)
    {
        var stored = backbone.Tensors[name];
        var zeros = new StoredTensor(stored.Type, [scales.Length], new byte[scales.Length * stored.Type.Bytes()]);
        return graph.Node(
            "DequantizeLinear",
            [graph.Stored(stored, name), graph.Floats(scales, [scales.Length]), graph.Stored(zeros)],
            ("axis", 0));
    }

    private OnnxBytes Quantise(OnnxValue floats, ByteRange range) =>
        new(floats.Apply("QuantizeLinear", Constants(range)), range);

    private OnnxValue Dequantise(OnnxBytes bytes) => bytes.Value.Apply("DequantizeLinear", Constants(bytes.Range));
}
