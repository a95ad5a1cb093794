using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Onnx;

namespace HyperIqa.Scoring.Backbones.ResNet;

/// <summary>
/// The int8 ResNet for any runtime, channels first. Each operator stands between a DequantizeLinear and a
/// QuantizeLinear, which is ONNX's standard way to ask for it in integers.
/// </summary>
internal sealed class PortableInt8ResNet(OnnxGraph graph, BackboneWeights backbone) : OnnxInt8ResNet(graph, backbone)
{
    protected override OnnxValue Convolve(Bytes input, ConvUnit unit, ByteRange output)
    {
        var scales = Tensors[Int8Layout.WeightScale(unit)].ToFloats();
        var weight = PerChannel(Int8Layout.Weight(unit), scales);
        var bias = PerChannel(Int8Layout.Bias(unit), Array.ConvertAll(scales, scale => scale * input.Range.Scale));
        return Quantise(Dequantise(input).Convolve([weight, bias], unit.Kernel, unit.Stride), output);
    }

    protected override OnnxValue Add(Bytes left, Bytes right, ByteRange output) =>
        Quantise(Dequantise(left) + Dequantise(right), output);

    protected override OnnxValue MaxPool(Bytes input) => Quantise(Dequantise(input).MaxPool(), input.Range);

    private OnnxValue PerChannel(string name, float[] scales)
    {
        var stored = Tensors[name];
        var zeros = new StoredTensor(stored.Type, [scales.Length], new byte[scales.Length * stored.Type.Bytes()]);
        return Graph.Node(
            "DequantizeLinear",
            [Graph.Stored(stored, name), Graph.Floats(scales, [scales.Length]), Graph.Stored(zeros)],
            ("axis", 0));
    }

    private OnnxValue Quantise(OnnxValue floats, ByteRange range) => floats.Apply("QuantizeLinear", Constants(range));

    private OnnxValue Dequantise(Bytes bytes) => bytes.Value.Apply("DequantizeLinear", Constants(bytes.Range));
}
