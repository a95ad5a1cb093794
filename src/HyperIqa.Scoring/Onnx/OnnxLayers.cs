using HyperIqa.Scoring.ModelFiles;
using DataType = Onnx.TensorProto.Types.DataType;

namespace HyperIqa.Scoring.Onnx;

/// <summary>Layers as graph nodes, with their tensors as float32 constants under their own names.</summary>
/// <param name="isExport">
/// Whether the graph is for other runtimes, and so holds plain float32 alone. For our own, float16 weights are widened
/// as it loads, which is quicker, and long sums are in float64, so that no processor rounds them differently.
/// </param>
internal sealed class OnnxLayers(OnnxGraph graph, IReadOnlyDictionary<string, StoredTensor> tensors, bool isExport)
{
    public OnnxGraph Graph => graph;

    public bool IsExport => isExport;

    public OnnxValue Tensor(string name) => tensors[name] switch
    {
        { Type: ElementType.F32 } stored => graph.Stored(stored, name),
        { Type: ElementType.F16 } stored when !isExport => graph.Stored(stored, name).Cast(DataType.Float),
        var stored => graph.Floats(stored.ToFloats(), stored.Shape, name),
    };

    public float[] Values(string name) => tensors[name].ToFloats();

    public OnnxValue Linear(string layer, OnnxValue input) => graph.Node(
        "Gemm", [input.Apply("Flatten"), Tensor($"{layer}.weight"), Tensor($"{layer}.bias")], ("transB", 1));

    /// <summary>Pads to keep the size.</summary>
    public OnnxValue Convolve(string layer, OnnxValue input, long stride = 1, bool bias = true)
    {
        OnnxValue[] weights = bias ? [Tensor($"{layer}.weight"), Tensor($"{layer}.bias")] : [Tensor($"{layer}.weight")];
        return input.Convolve(weights, tensors[$"{layer}.weight"].Shape[2], stride);
    }
}
