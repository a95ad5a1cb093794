using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Regression;

namespace HyperIqa.Scoring.Methods.Brisque;

/// <summary>A BRISQUE model is one regression on <see cref="BrisqueFeatures"/>.</summary>
internal sealed class BrisqueKind : IModelKind
{
    /// <summary>The method's name in recipes and models.</summary>
    public const string Method = "brisque";

    public static RbfLayout Regression { get; } = new("quality.");

    public void Check(ModelFile model) => Regression.Require(model, BrisqueFeatures.Count, outputs: 1);

    public ModelTraits Describe(ModelFile model) => new();

    public string DescribeOptions(ModelInfo info, ScoringOptions options) => StatisticsScorer.DescribeOptions(options);

    public IImageScorer Open(ModelFile model, ComputeOptions compute, ScoringOptions options) =>
        new BrisqueScorer(model, compute, options);
}
