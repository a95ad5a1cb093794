using HyperIqa.Scoring.Faults;
using HyperIqa.Scoring.Onnx;
using DataType = Onnx.TensorProto.Types.DataType;

namespace HyperIqa.Scoring.Methods.Hyper;

/// <summary>
/// A regression on the mean x of an image's standardised taps. It is not in the paper and biqa trains none, but the
/// shipped HyperIQA model has two. With p = axes (gain x), it gives Σ exp(−|p − centre|²) weight + x linear + bias.
/// </summary>
/// <param name="Prefix">What stands before the names of its tensors.</param>
/// <param name="Axes">Distance is measured along this many principal axes.</param>
internal sealed record TapRegression(string Prefix, int Centres, int Axes)
{
    public const string QualityPrefix = "exemplars.", FaultPrefix = "faults.";

    /// <summary>The tensor [1] of the network's output for a worthless image.</summary>
    private const string Floor = "faults.floor";

    /// <summary>The tensor [faults] of the severities that cost nothing.</summary>
    private const string Tolerance = "faults.tolerance";

    private const double PenaltyRate = 2.2;

    private int Outputs => Prefix == FaultPrefix ? FaultOutputs.HyperIqaCount : 1;

    /// <summary>
    /// With e the greatest excess of a severity over its tolerance, each patch's output goes tanh(rate × e) of the way
    /// down to the floor. So no sharp caption carries a ruined photo past a gate, and ruined photos keep their order.
    /// </summary>
    /// <param name="outputs">[images, patches of an image, 1]</param>
    /// <param name="severities">[images, faults]</param>
    public static OnnxValue Penalise(OnnxLayers layers, OnnxValue outputs, OnnxValue severities)
    {
        var excess = (severities - layers.Tensor(Tolerance)).ApplyWith("ReduceMax", ("axes", new long[] { 1 }));
        var share = (excess.Apply("Relu") * PenaltyRate).Apply("Tanh").Unsqueeze(2);
        return outputs - (share * (outputs - layers.Tensor(Floor)).Apply("Relu"));
    }

    public Dictionary<string, long[]> Shapes(int width)
    {
        long[] outputAxis = Prefix == FaultPrefix ? [Outputs] : [];
        var shapes = new Dictionary<string, long[]>
        {
            [Prefix + "gain"] = [width],
            [Prefix + "axes"] = [Axes, width],
            [Prefix + "places"] = [Centres, Axes],
            [Prefix + "weights"] = [Centres, .. outputAxis],
            [Prefix + "linear"] = [width, .. outputAxis],
            [Prefix + "bias"] = [Outputs],
        };
        if (Prefix == FaultPrefix)
            (shapes[Tolerance], shapes[Floor]) = ([Outputs], [1]);
        return shapes;
    }

    /// <param name="x">[images, width]</param>
    /// <returns>[images, outputs]</returns>
    public OnnxValue Predict(OnnxLayers layers, OnnxValue x)
    {
        // The sum has thousands of terms that mostly cancel. In float32, processors would round it differently.
        var isWide = layers.Storage == WeightStorage.Inputs;
        OnnxValue Wide(OnnxValue value) => isWide ? value.Cast(DataType.Double) : value;
        OnnxValue Own(string name) => layers.Tensor(Prefix + name);
        OnnxValue TimesTransposed(OnnxValue left, OnnxValue right) =>
            layers.Graph.Node("Gemm", [left, right], ("transB", 1));
        static OnnxValue Squares(OnnxValue rows) => rows.ApplyWith("ReduceSumSquare", ("axes", new long[] { 1 }));
        static (OnnxValue, OnnxValue) WithSquares(OnnxValue rows) => (rows, Squares(rows).Reshape(-1));

        var point = Wide(TimesTransposed(x * Own("gain"), Own("axes")));
        var (centres, squares) = isWide ? layers.WideRows(Prefix + "places") : WithSquares(Own("places"));
        var exponents = TimesTransposed(point + point, centres) - Squares(point) - squares;
        var local = exponents.Apply("Exp").Apply("MatMul", Wide(Own("weights").Reshape(-1, Outputs)));
        var linear = x.Apply("MatMul", Own("linear").Reshape(-1, Outputs));
        return (isWide ? local.Cast(DataType.Float) : local) + linear + Own("bias");
    }
}
