using HyperIqa.Scoring.Onnx;
using DataType = Onnx.TensorProto.Types.DataType;

namespace HyperIqa.Scoring.Backbones.ResNet;

/// <summary>A float ResNet as graph nodes.</summary>
internal static class OnnxResNet
{
    private static readonly string[] NormParts = ["weight", "bias", "running_mean", "running_var"];

    /// <param name="pixels">Bytes.</param>
    /// <returns>The outputs of layer1 to layer4.</returns>
    public static OnnxValue[] Run(BackboneWeights backbone, OnnxValue pixels, WeightStorage storage)
    {
        var graph = pixels.Graph;
        var layers = new OnnxLayers(graph, backbone.Tensors, storage);
        var x = pixels.Cast(DataType.Float) / graph.Scalar(255.0);
        x -= graph.Floats(ResNetLayout.PixelMean, [3, 1, 1]);
        x /= graph.Floats(ResNetLayout.PixelDeviation, [3, 1, 1]);
        x = Unit(x, backbone.Layout.Stem).Apply("Relu").MaxPool();
        var outputs = new List<OnnxValue>();
        foreach (var layer in backbone.Layout.Layers)
            outputs.Add(x = layer.Aggregate(x, Block));
        return [.. outputs];

        OnnxValue Block(OnnxValue input, ResidualBlock block)
        {
            var hidden = block.Units.SkipLast(1).Aggregate(input, (value, unit) => Unit(value, unit).Apply("Relu"));
            var shortcut = block.Shortcut is null ? input : Unit(input, block.Shortcut);
            return (Unit(hidden, block.Units[^1]) + shortcut).Apply("Relu");
        }

        // Runtimes fold batch norm into the convolution when they load the graph.
        OnnxValue Unit(OnnxValue input, ConvUnit unit) => graph.Node(
            "BatchNormalization",
            [
                layers.Convolve(unit.Conv, input, unit.Stride, bias: false),
                .. NormParts.Select(part => layers.Tensor($"{unit.Norm}.{part}")),
            ],
            ("epsilon", (float)ResNetLayout.NormEpsilon));
    }
}
