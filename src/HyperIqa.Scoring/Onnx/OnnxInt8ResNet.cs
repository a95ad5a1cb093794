using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Networks;

namespace HyperIqa.Scoring.Onnx;

/// <summary>
/// A ResNet in <see cref="Int8Layout"/> as graph nodes. Each operator stands between a DequantizeLinear and a
/// QuantizeLinear, which is ONNX's standard way to ask for it in integers. The runtime fuses the three.
/// </summary>
internal sealed class OnnxInt8ResNet(OnnxGraph graph, BackboneWeights backbone)
{
    /// <param name="pixels">Bytes.</param>
    /// <returns>The outputs of layer1 to layer4, as bytes. See <see cref="Int8Layout.ChannelScale"/>.</returns>
    public OnnxValue[] Run(OnnxValue pixels)
    {
        var stem = Unit(new Bytes(pixels, Int8Layout.Pixels), backbone.Layout.Stem);
        var x = Quantise(Dequantise(stem).MaxPool(), stem.Range);
        var outputs = new List<OnnxValue>();
        foreach (var layer in backbone.Layout.Layers)
        {
            x = layer.Aggregate(x, Block);
            outputs.Add(x.Value);
        }
        return [.. outputs];
    }

    private Bytes Block(Bytes input, ResidualBlock block)
    {
        var branch = block.Units.Aggregate(input, Unit);
        var shortcut = block.Shortcut is null ? input : Unit(input, block.Shortcut);
        return Quantise(Dequantise(branch) + Dequantise(shortcut), Range(Int8Layout.Output(block)));
    }

    private Bytes Unit(Bytes input, ConvUnit unit)
    {
        var scales = backbone.Tensors[Int8Layout.WeightScale(unit)].ToFloats();
        var weight = PerChannel(Int8Layout.Weight(unit), scales);
        var bias = PerChannel(Int8Layout.Bias(unit), Array.ConvertAll(scales, scale => scale * input.Range.Scale));
        var sum = Dequantise(input).Convolve([weight, bias], unit.Kernel, unit.Stride);
        return Quantise(sum, Range(Int8Layout.Output(unit)));
    }

    private OnnxValue PerChannel(string name, float[] scales)
    {
        var stored = backbone.Tensors[name];
        var zeros = new StoredTensor(stored.Type, [scales.Length], new byte[scales.Length * stored.Type.Bytes()]);
        return graph.Node(
            "DequantizeLinear",
            [graph.Stored(stored, name), graph.Floats(scales, [scales.Length]), graph.Stored(zeros)],
            ("axis", 0));
    }

    private ByteRange Range(string name) => Int8Layout.Range(backbone.Tensors[name]);

    private Bytes Quantise(OnnxValue floats, ByteRange range) =>
        new(floats.Apply("QuantizeLinear", Constants(range)), range);

    private OnnxValue Dequantise(Bytes bytes) => bytes.Value.Apply("DequantizeLinear", Constants(bytes.Range));

    private OnnxValue[] Constants(ByteRange range) =>
        [graph.Scalar((double)range.Scale), graph.Stored(new StoredTensor(ElementType.U8, [], new[] { range.Zero }))];

    private sealed record Bytes(OnnxValue Value, ByteRange Range);
}
