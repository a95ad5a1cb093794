using HyperIqa.Scoring.Onnx;
using DataType = Onnx.TensorProto.Types.DataType;

namespace HyperIqa.Scoring.Backbones.ResNet;

/// <summary>A float ResNet's operations as standard graph nodes, channels first.</summary>
internal sealed class OnnxResNetOperations(OnnxLayers layers) : IResNetOperations<OnnxValue>
{
    /// <param name="pixels">[images, 3, height, width] bytes</param>
    /// <returns>The outputs of layer1 to layer4.</returns>
    public static IEnumerable<OnnxValue> Run(BackboneWeights backbone, OnnxValue pixels, WeightStorage storage)
    {
        var graph = pixels.Graph;
        var x = pixels.Cast(DataType.Float) / graph.Scalar(255.0);
        x -= graph.Floats(ResNetLayout.PixelMean, [3, 1, 1]);
        x /= graph.Floats(ResNetLayout.PixelDeviation, [3, 1, 1]);
        return ResidualNetwork.Run(new OnnxResNetOperations(new(graph, backbone.Tensors, storage)), backbone.Layout, x);
    }

    /// <summary>Runtimes fold the batch norm into the convolution when they load the graph.</summary>
    public OnnxValue Convolve(OnnxValue x, ConvUnit unit) => layers.Graph.Node(
        "BatchNormalization",
        [layers.Convolve(unit.Conv, x, unit.Stride, bias: false), .. unit.NormTensors.Select(layers.Tensor)],
        ("epsilon", (float)ResNetLayout.NormEpsilon));

    public OnnxValue Relu(OnnxValue x) => x.Apply("Relu");

    public OnnxValue ReluAndPool(OnnxValue x) => Relu(x).MaxPool();

    public OnnxValue AddAndRelu(OnnxValue branch, OnnxValue shortcut, ResidualBlock block) => Relu(branch + shortcut);
}
