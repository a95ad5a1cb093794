using HyperIqa.Core.Backbones;
using HyperIqa.Core.Weights;

namespace HyperIqa.Core.Export;

/// <summary>A model's layers as graph nodes, with its tensors as float32 constants under their own names.</summary>
internal sealed class OnnxLayers(OnnxGraph graph, ModelFile model)
{
    private static readonly string[] NormParts = ["weight", "bias", "running_mean", "running_var"];

    public OnnxValue Tensor(string name)
    {
        var values = model.Tensors[name].ToFloats();
        return Array.TrueForAll(values, float.IsFinite)
            ? graph.Floats(values, model.Tensors[name].Shape, name)
            : throw new BiqaException($"{model.Name}: the tensor {name} is not all numbers. {ModelFile.Damaged}");
    }

    public OnnxValue Linear(string layer, OnnxValue input) =>
        graph.Node("Gemm", [input.Apply("Flatten"), Tensor($"{layer}.weight"), Tensor($"{layer}.bias")], ("transB", 1));

    /// <summary>Pads to keep the size.</summary>
    public OnnxValue Convolve(string layer, OnnxValue input, long stride = 1, bool bias = true)
    {
        var kernel = model.Tensors[$"{layer}.weight"].Shape[2..];
        OnnxValue[] inputs = [input, Tensor($"{layer}.weight")];
        return graph.Node(
            "Conv",
            bias ? [.. inputs, Tensor($"{layer}.bias")] : inputs,
            ("kernel_shape", kernel),
            ("strides", new[] { stride, stride }),
            ("pads", Enumerable.Repeat(kernel[0] / 2, 4).ToArray()));
    }

    /// <param name="pixels">Bytes.</param>
    /// <returns>The outputs of layer1 to layer4.</returns>
    public OnnxValue[] ResNet(ResNetLayout layout, string prefix, OnnxValue pixels)
    {
        var x = pixels.ApplyWith("Cast", ("to", (int)Onnx.TensorProto.Types.DataType.Float)) / graph.Scalar(255.0);
        x -= graph.Floats(ResNetLayout.PixelMean, [3, 1, 1]);
        x /= graph.Floats(ResNetLayout.PixelDeviation, [3, 1, 1]);
        x = Unit(x, layout.Stem).Apply("Relu").ApplyWith(
            "MaxPool", ("kernel_shape", Each(3, 2)), ("strides", Each(2, 2)), ("pads", Each(1, 4)));
        var outputs = new List<OnnxValue>();
        foreach (var layer in layout.Layers)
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
                Convolve(prefix + unit.Conv, input, unit.Stride, bias: false),
                .. NormParts.Select(part => Tensor($"{prefix}{unit.Norm}.{part}")),
            ],
            ("epsilon", (float)Backbones.ResNet.NormEpsilon));

        static long[] Each(long value, int count) => [.. Enumerable.Repeat(value, count)];
    }
}
