using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Core.Methods.DeepBqa;

/// <summary>
/// Kim, Kim and Lee, "Deep Blind Image Quality Assessment by Learning Sensitivity Map", 2018. Sections and equations
/// in this folder are that paper's.
/// </summary>
internal sealed class DeepBqaMethod : IGradientMethod
{
    public const string Id = "deepbqa";

    public string Name => Id;

    public void Check(Recipe recipe) => DeepBqaSettings.Read(recipe);

    public void Check(Recipe recipe, Dataset rows) => DeepBqaTraining.ErrorRows(recipe, rows);

    public IReadOnlyDictionary<string, Dataset> OtherSets(Recipe recipe)
    {
        const string key = DeepBqaSettings.ErrorSetKey;
        return recipe.Text(key) == "" ? [] : new Dictionary<string, Dataset> { [key] = ImagePairs.Load(recipe, key) };
    }

    public void Check(ModelFile model) => model.TensorsOf(DeepBqaArchitecture.Of(model).Shapes());

    public ITraining Start(TrainingJob job) => new DeepBqaTraining(job);

    public IQualityNetwork Open(ModelFile model, Compute compute, bool reuseFeatures) =>
        new DeepBqaScorer(model, compute);
}
