using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Scoring.Methods.Niqe;

/// <summary>A NIQE model is the mean and the covariance of the features of pristine images.</summary>
internal sealed class NiqeKind : IModelKind
{
    public const string Method = "niqe";

    /// <summary>The tensors, under the names of the authors' variables.</summary>
    public const string Mean = "mu_prisparam", Covariance = "cov_prisparam";

    /// <summary>Sound photos score about 2 to 5, and few but ruined ones over this.</summary>
    private const double UsualMax = 20;

    private const string Notice =
        "NIQE by Mittal, Soundararajan and Bovik. Their parameters are © 2011 The University of Texas at Austin, "
        + "Laboratory for Image and Video Engineering (LIVE)";

    public static ScoreScale Scale { get; } = new(0, UsualMax, HigherIsBetter: false) { IsUnbounded = true };

    /// <summary>The authors' parameter file, or another with its variables. Null for any other file.</summary>
    public static ModelFile? Import(TensorFile file, string name)
    {
        if (!file.Tensors.ContainsKey(Mean))
            return null;
        var info = new ModelInfo(
            Method,
            Architecture: [],
            new Preprocessing(Sampling.Windows, MinSide: NiqeFeatures.BlockSide),
            Scale,
            new Provenance("pristine images, with no ratings", Notice: Notice, ImageHashes: ""));
        return new ModelFile(name, info, file.Tensors);
    }

    public void Check(ModelFile model)
    {
        const string Next = "Use the authors' parameter file, or one with the same variables.";
        var shapes = new Dictionary<string, long[]>
        {
            [Mean] = [NiqeFeatures.Count],
            [Covariance] = [NiqeFeatures.Count * NiqeFeatures.Count],
        };
        TensorShapes.Require(model.Tensors, shapes, model.Name, Next);
        if (model.FirstNotFinite() is { } tensor)
            throw new BiqaException($"{model.Name}: the tensor {tensor} is not all numbers. {Next}");
    }

    public ModelTraits Describe(ModelFile model) => new(HasMap: false);

    public string DescribeOptions(ModelInfo info, ScoringOptions options) => StatisticsScorer.DescribeOptions(options);

    public IImageScorer Open(ModelFile model, ComputeOptions compute, ScoringOptions options) =>
        new NiqeScorer(model, compute, options);
}
