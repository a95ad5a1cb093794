using HyperIqa.Scoring.Onnx;

namespace HyperIqa.Scoring.Backbones.Vit;

/// <summary>
/// The transformer in ONNX Runtime's own operators. The last bit of a float can flip a rounding to bytes, and the flips
/// multiply from block to block. So each operator here sums in one order, whatever the processor and the threads.
/// </summary>
internal sealed class FusedVitOperations(OnnxGraph graph, VitWeights weights) : OnnxVitOperations(graph, weights)
{
    public override OnnxValue Gelu(OnnxValue x) => Graph.RuntimeNode("FastGelu", [x]);

    protected override OnnxValue Multiply(OnnxValue bytes, OnnxValue zero, VitLinear layer) => Graph.RuntimeNode(
        "MatMulIntegerToFloat",
        [
            bytes, Graph.Shared(Weights.Tensors[layer.Weight], layer.Weight), One, Tensor(layer.WeightScale), zero,
            Graph.Absent, Tensor(layer.Bias),
        ]);

    /// <summary>Softmax and MultiHeadAttention would sum in as many lanes as the processor's vectors have.</summary>
    protected override OnnxValue Attend(OnnxValue queries, OnnxValue keys, OnnxValue values)
    {
        var logits = Graph.RuntimeNode("FusedMatMul", [queries, keys], ("transB", 1));
        var shares = (logits - logits.ApplyWith("ReduceMax", ("axes", new long[] { -1 }))).Apply("Exp");
        return shares.Apply("MatMul", values) / shares.Apply("ReduceSum", Graph.Vector(-1));
    }
}
