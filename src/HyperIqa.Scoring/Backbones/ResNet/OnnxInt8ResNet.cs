using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Onnx;

namespace HyperIqa.Scoring.Backbones.ResNet;

/// <summary>A ResNet in <see cref="Int8Layout"/> as graph nodes. A subclass chooses the operators.</summary>
internal abstract class OnnxInt8ResNet(OnnxGraph graph, BackboneWeights backbone)
{
    protected OnnxGraph Graph => graph;

    protected IReadOnlyDictionary<string, StoredTensor> Tensors => backbone.Tensors;

    /// <param name="pixels">Bytes.</param>
    /// <returns>The outputs of layer1 to layer4, as bytes. See <see cref="Int8Layout.ChannelScale"/>.</returns>
    public OnnxValue[] Run(OnnxValue pixels)
    {
        var stem = Unit(new Bytes(pixels, Int8Layout.Pixels), backbone.Layout.Stem);
        var x = stem with { Value = MaxPool(stem) };
        var outputs = new List<OnnxValue>();
        foreach (var layer in backbone.Layout.Layers)
        {
            x = layer.Aggregate(x, Block);
            outputs.Add(x.Value);
        }
        return [.. outputs];
    }

    protected abstract OnnxValue Convolve(Bytes input, ConvUnit unit, ByteRange output);

    protected abstract OnnxValue Add(Bytes left, Bytes right, ByteRange output);

    /// <summary>Its output has the input's range.</summary>
    protected abstract OnnxValue MaxPool(Bytes input);

    /// <returns>The scale and the zero point, in the order in which operators take them.</returns>
    protected OnnxValue[] Constants(ByteRange range) =>
        [graph.Scalar(range.Scale), graph.Stored(new StoredTensor(ElementType.U8, [], new[] { range.Zero }))];

    private Bytes Block(Bytes input, ResidualBlock block)
    {
        var branch = block.Units.Aggregate(input, Unit);
        var shortcut = block.Shortcut is null ? input : Unit(input, block.Shortcut);
        var range = Int8Layout.Range(Tensors[Int8Layout.Output(block)]);
        return new Bytes(Add(branch, shortcut, range), range);
    }

    private Bytes Unit(Bytes input, ConvUnit unit)
    {
        var range = Int8Layout.Range(Tensors[Int8Layout.Output(unit)]);
        return new Bytes(Convolve(input, unit, range), range);
    }

    protected sealed record Bytes(OnnxValue Value, ByteRange Range);
}
