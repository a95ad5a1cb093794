using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Core.Methods.Hallucinated;

/// <summary>
/// Lin and Wang, "Hallucinated-IQA: No-Reference Image Quality Assessment via Adversarial Learning", 2018. Sections
/// and equations in this folder are that paper's.
/// </summary>
internal sealed class HallucinatedMethod : IGradientMethod
{
    public const string Id = "hallucinated";

    public string Name => Id;

    public void Check(Recipe recipe) => _ = new HallucinatedSettings(recipe);

    public void Check(Recipe recipe, Dataset rows)
    {
        const string key = HallucinatedSettings.DatasetKey;
        var settings = new HallucinatedSettings(recipe);
        if (rows.IsSynthesised)
        {
            throw new BiqaException(
                $"{rows.Name}: the regressor learns from people's scores, and a synthesised set has none. Pass a rated "
                + $"set as --dataset, and train the generator on this one with --set {key}=FOLDER.");
        }
        if (settings.NeedsReferences)
        {
            ImagePairs.Require(rows, settings.Reference == ReferenceKind.Oracle
                ? "An oracle cannot do without them."
                : $"Or train the generator on a set from biqa synth alone, with --set {key}=FOLDER "
                    + "--set alternating.generator_rate=0.");
        }
        TrainingSets.OwnSet(recipe, settings);
        HallucinatedTraining.BorrowedGenerator(recipe, settings);
    }

    public IReadOnlyDictionary<string, Dataset> OtherSets(Recipe recipe) =>
        TrainingSets.OwnSet(recipe, new HallucinatedSettings(recipe)) is { } set
            ? new Dictionary<string, Dataset> { [HallucinatedSettings.DatasetKey] = set }
            : [];

    public IReadOnlyList<string> StartingModels(Recipe recipe) =>
        new HallucinatedSettings(recipe) is { Reference: ReferenceKind.Hallucinated, GeneratorModel: not "" } settings
            ? [settings.GeneratorModel]
            : [];

    public void Check(ModelFile model) => model.TensorsOf(HallucinatedArchitecture.Of(model).Shapes());

    public ITraining Start(TrainingJob job) => new HallucinatedTraining(job);

    public IQualityNetwork Open(ModelFile model, Compute compute, bool reuseFeatures) =>
        HallucinatedArchitecture.Of(model).Reference == ReferenceKind.Oracle
            ? new OracleScorer(model, compute)
            : new HallucinatedScorer(model, compute);
}
