using System.Runtime.CompilerServices;
using HyperIqa.Scoring.ModelFiles;
using DataType = Onnx.TensorProto.Types.DataType;

namespace HyperIqa.Scoring.Onnx;

/// <summary>How a graph holds the weights that a model has in float16.</summary>
internal enum WeightStorage
{
    /// <summary>As float32 constants, which any runtime takes.</summary>
    Portable,

    /// <summary>As they are. The runtime widens them as it loads, and lays them out for its fastest kernels.</summary>
    Halves,

    /// <summary>As fixed inputs. The runtime would copy a constant four times while it loads.</summary>
    Inputs,
}

/// <summary>Layers as graph nodes, with their tensors in float32 under their own names.</summary>
internal sealed class OnnxLayers(
    OnnxGraph graph, IReadOnlyDictionary<string, StoredTensor> tensors, WeightStorage storage)
{
    public OnnxGraph Graph => graph;

    public WeightStorage Storage => storage;

    public OnnxValue Tensor(string name) => (tensors[name], storage) switch
    {
        ({ Type: ElementType.F32 } stored, _) => graph.Stored(stored, name),
        ({ Type: ElementType.F16 } stored, WeightStorage.Halves) => graph.Stored(stored, name).Cast(DataType.Float),
        (var stored, WeightStorage.Inputs) => graph.FixedInput(name, stored.ToFloats(), stored.Shape),
        var (stored, _) => graph.Floats(stored.ToFloats(), stored.Shape, name),
    };

    /// <summary>A matrix in float64, and each row's sum of squares, as fixed inputs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (OnnxValue Rows, OnnxValue Squares) WideRows(string name)
    {
        var (values, shape) = (tensors[name].ToFloats(), tensors[name].Shape);
        var (rows, squares) = (new double[values.Length], new double[shape[0]]);
        for (int row = 0, at = 0; row < squares.Length; row++)
        {
            for (var end = at + shape[1]; at < end; at++)
            {
                rows[at] = values[at];
                squares[row] += rows[at] * rows[at];
            }
        }
        return (graph.FixedInput(name, rows, shape), graph.FixedInput($"{name}.squares", squares, [shape[0]]));
    }

    public OnnxValue Linear(string layer, OnnxValue input) => graph.Node(
        "Gemm", [input.Apply("Flatten"), Tensor($"{layer}.weight"), Tensor($"{layer}.bias")], ("transB", 1));

    /// <summary>Pads to keep the size.</summary>
    public OnnxValue Convolve(string layer, OnnxValue input, long stride = 1, bool bias = true)
    {
        OnnxValue[] weights = bias ? [Tensor($"{layer}.weight"), Tensor($"{layer}.bias")] : [Tensor($"{layer}.weight")];
        return input.Convolve(weights, tensors[$"{layer}.weight"].Shape[2], stride);
    }
}
