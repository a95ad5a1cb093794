using HyperIqa.Scoring.Faults;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Onnx;
using HyperIqa.Scoring.Regression;

namespace HyperIqa.Scoring.Methods.Kernel;

/// <param name="Output">With the penalty for faults taken off.</param>
/// <param name="Severities">See <see cref="FaultOutputs"/>. Empty for a model that knows no faults.</param>
/// <param name="IsPenalised">Whether damage has lowered the output.</param>
internal sealed record KernelOutputs(double Output, float[] Severities, bool IsPenalised);

/// <summary>All of one form after its features: the quality's regression, and the faults' if it has one.</summary>
internal sealed class KernelHeads
{
    private readonly RbfRegression quality;
    private readonly RbfRegression? faults;
    private readonly FaultPenalty? penalty;

    public KernelHeads(ModelFile model, KernelForm form, bool knowsFaults)
    {
        quality = new RbfRegression(form.Quality, model.Tensors);
        if (!knowsFaults)
            return;
        faults = new RbfRegression(form.Faults, model.Tensors);
        penalty = FaultPenalty.Of(model.Tensors[form.Ramp], model.Info.Scale);
    }

    /// <summary>Gives the same output in standard graph nodes.</summary>
    /// <param name="features">[images, features]</param>
    /// <param name="images">[images, height, width, 3], as bytes</param>
    /// <returns>[images]</returns>
    public static OnnxValue Export(
        ModelFile model, KernelForm form, bool knowsFaults, OnnxValue features, OnnxValue images)
    {
        var graph = features.Graph;
        var output = RbfRegression.Export(form.Quality, model.Tensors, features).Reshape(-1);
        if (!knowsFaults)
            return output;
        var found = RbfRegression.Export(form.Faults, model.Tensors, features);
        OnnxValue Greatest(long from, long to) => found
            .Apply("Slice", graph.Vector(from), graph.Vector(to), graph.Vector(1))
            .ApplyWith("ReduceMax", ("axes", new long[] { 1 }), ("keepdims", 0));
        var penalty = FaultPenalty.Of(model.Tensors[form.Ramp], model.Info.Scale);
        var damage = Greatest(0, 1) + (Greatest(1, 1 + FaultOutputs.KernelCount) * penalty.WorstWeight);
        var height = (output + -penalty.Floor).Apply("Relu");
        return penalty.Apply(output - (FlatColour.Fills(images) * height), damage);
    }

    /// <param name="isFlat">Whether one colour fills the image, which is then worthless.</param>
    public KernelOutputs Predict(float[] features, bool isFlat)
    {
        var output = quality.Predict(features)[0];
        if (faults is null)
            return new KernelOutputs(output, [], IsPenalised: false);
        var found = faults.Predict(features);
        var damage = penalty!.Damage(found);
        var severities = Array.ConvertAll(found[1..], severity => (float)severity);
        if (isFlat)
            severities[FaultOutputs.OutputOf(Fault.Blank)] = Math.Max(1, severities.Max());
        var lowered = isFlat ? Math.Min(output, penalty.Floor) : penalty.Apply(output, damage);
        return new KernelOutputs(lowered, severities, IsPenalised: lowered < output || damage >= penalty.End);
    }
}
