using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Core.Methods.OpinionFree;

/// <summary>
/// Wang, Tang, Zhang and Fang, "Learning from Synthetic Data for Opinion-free Blind Image Quality Assessment in the
/// Wild", 2021. Sections and equations in this folder are that paper's.
/// </summary>
internal sealed class OpinionFreeMethod : IGradientMethod
{
    public const string Id = "opinion-free";

    public string Name => Id;

    public void Check(Recipe recipe) => OpinionFreeSettings.Read(recipe);

    public void Check(Recipe recipe, Dataset rows) => TrainingPairs.Of(rows, OpinionFreeSettings.Read(recipe));

    public void Check(ModelFile model) => model.TensorsOf(OpinionFreeArchitecture.Of(model).Shapes());

    public ModelTraits Describe(ModelFile model) => new(GivesDeviation: OpinionFreeArchitecture.Of(model).Deviation);

    public ITraining Start(TrainingJob job) => new OpinionFreeTraining(job);

    public IQualityNetwork Open(ModelFile model, Compute compute, bool reuseFeatures) =>
        new OpinionFreeScorer(model, compute, reuseFeatures);
}
