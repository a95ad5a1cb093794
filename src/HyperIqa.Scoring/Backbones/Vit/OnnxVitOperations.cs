using HyperIqa.Scoring.Onnx;
using DataType = Onnx.TensorProto.Types.DataType;

namespace HyperIqa.Scoring.Backbones.Vit;

/// <summary>An int8 transformer as graph nodes, in standard operators that any runtime has.</summary>
internal class OnnxVitOperations(OnnxGraph graph, VitWeights weights) : IVitOperations<OnnxValue>
{
    private readonly OnnxLayers layers = new(graph, weights.Tensors, WeightStorage.Portable);
    private readonly OnnxValue ones =
        graph.Floats([.. Enumerable.Repeat(1f, weights.Layout.Channels)], [weights.Layout.Channels]);

    protected OnnxGraph Graph => graph;

    protected VitWeights Weights => weights;

    protected OnnxValue One { get; } = graph.Scalar(1.0);

    /// <summary>[side × side, channels]</summary>
    public OnnxValue LearntPositions() => layers.Tensor(VitLayout.Positions);

    /// <param name="pixels">[images, rows, 16, columns, 16 × 3], as floats from 0 to 255</param>
    /// <param name="positions">[rows × columns, channels]</param>
    /// <returns>See <see cref="VisionTransformer.Run"/>.</returns>
    public List<OnnxValue> Run(OnnxValue pixels, OnnxValue positions)
    {
        var patches = pixels.Transpose(0, 1, 3, 2, 4).Reshape(0, -1, VitLayout.PatchValues);
        var embedded = ((patches * (1 / VitLayout.PixelScale)) - One).Apply("MatMul", Tensor(VitLayout.PatchWeight));
        return VisionTransformer.Run(this, weights.Layout, embedded + Tensor(VitLayout.PatchBias) + positions);
    }

    public OnnxValue Linear(OnnxValue x, VitLinear layer)
    {
        var zero = graph.Stored(weights.Tensors[layer.InputZero]);
        return Multiply((x * Tensor(layer.InputGain)).Apply("QuantizeLinear", One, zero), zero, layer);
    }

    public OnnxValue Norm(OnnxValue x) =>
        graph.Node("LayerNormalization", [x, ones], ("epsilon", VitLayout.NormEpsilon));

    public OnnxValue Attention(OnnxValue qkv)
    {
        var layout = weights.Layout;
        var heads = qkv.Reshape(0, 0, 3 * layout.Heads, layout.HeadChannels).Transpose(0, 2, 1, 3);
        var parts = graph.Split(heads, axis: 1, parts: 3);
        return Attend(parts[0], parts[1], parts[2]).Transpose(0, 2, 1, 3).Reshape(0, 0, layout.Channels);
    }

    public virtual OnnxValue Gelu(OnnxValue x) =>
        x * 0.5 * (((x + (x * x * x * 0.044715)) * Math.Sqrt(2 / Math.PI)).Apply("Tanh") + One);

    public OnnxValue Add(OnnxValue left, OnnxValue right) => left + right;

    protected OnnxValue Tensor(string name) => layers.Tensor(name);

    protected virtual OnnxValue Multiply(OnnxValue bytes, OnnxValue zero, VitLinear layer)
    {
        var sums = bytes.Apply("MatMulInteger", graph.Stored(weights.Tensors[layer.Weight], layer.Weight), zero);
        return (sums.Cast(DataType.Float) * Tensor(layer.WeightScale)) + Tensor(layer.Bias);
    }

    /// <summary>Each is [images, heads, tokens, channels of a head], and so is the result.</summary>
    protected virtual OnnxValue Attend(OnnxValue queries, OnnxValue keys, OnnxValue values) =>
        queries.Apply("MatMul", keys.Transpose(0, 1, 3, 2)).Apply("Softmax").Apply("MatMul", values);
}
