using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Onnx;

namespace HyperIqa.Scoring.Methods;

/// <summary>What can be told of a model without opening it.</summary>
/// <param name="FaultCount">How many <see cref="Faults.FaultOutputs"/> it gives.</param>
/// <param name="GivesDeviation">Whether it says how unsure it is of each score.</param>
/// <param name="HasMap">Whether it gives local scores.</param>
internal sealed record ModelTraits(
    int FaultCount = 0, bool GivesDeviation = false, bool HasFastForm = false, bool HasMap = true)
{
    /// <summary>A model that does not can still call an image <see cref="Fault.Small"/>.</summary>
    public bool KnowsFaults => FaultCount > 0;
}

/// <param name="Graph">With the input and the output that <see cref="ExportedModel"/> names.</param>
/// <param name="Usage">What the caller must do to an image first.</param>
internal sealed record ExportedModel(OnnxGraph Graph, string Usage)
{
    /// <summary>uint8 [batch, height, width, 3]</summary>
    public const string Input = "image";

    /// <summary>float32 [batch]</summary>
    public const string Output = "score";

    /// <summary>As <see cref="ScoreScale.Apply"/>.</summary>
    public static OnnxValue Scale(OnnxValue output, ScoreScale scale)
    {
        var score = (output * scale.Factor) + scale.Offset;
        if (!scale.Clamp)
            return score;
        var knee = scale.Knee();
        var straight = score.Apply("Clip", score.Graph.Scalar(scale.Min + knee), score.Graph.Scalar(scale.Max - knee));
        return straight + (((score - straight) * (1 / knee)).Apply("Tanh") * knee);
    }
}

/// <summary>The models of one method. Only <see cref="Open"/> may need libtorch.</summary>
internal interface IModelKind
{
    /// <summary>Throws unless the model's tensors are those of its architecture.</summary>
    void Check(ModelFile model);

    ModelTraits Describe(ModelFile model);

    /// <summary>The options that decide the scores, as a score file's record has them.</summary>
    string DescribeOptions(ModelInfo info, ScoringOptions options) => PatchScorer.DescribeOptions(info, options);

    /// <param name="model">It has passed <see cref="Check"/>.</param>
    IImageScorer Open(ModelFile model, ComputeOptions compute, ScoringOptions options);

    /// <param name="model">It has passed <see cref="Check"/>.</param>
    /// <param name="fast">Whether to write its fast form, which it has.</param>
    ExportedModel Export(ModelFile model, bool fast) =>
        throw new BiqaException($"{model.Name}: {model.Info.Method} models have no ONNX form. Use biqa predict.");
}
