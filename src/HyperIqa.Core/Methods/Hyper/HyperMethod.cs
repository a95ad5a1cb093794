using HyperIqa.Core.Methods.Hyper.OfflineAdaptFaults;
using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>
/// Su et al., "Blindly Assess Image Quality in the Wild Guided by a Self-Adaptive Hyper Network", CVPR 2020.
/// </summary>
internal sealed class HyperMethod : IGradientMethod
{
    public const string Id = HyperArchitecture.Method;

    public string Name => Id;

    public void Check(Recipe recipe) => HyperSettings.Read(recipe);

    public void Check(Recipe recipe, Dataset rows)
    {
        if (HyperSettings.Read(recipe).ExemplarCount(rows) is > KernelTerms.MaxExemplars and var count)
        {
            throw new BiqaException(
                $"{rows.Name}: its rows, lone patches and ladders make {count} exemplars, and the limit is "
                + $"{KernelTerms.MaxExemplars}. Lower exemplars.max_images, or use the quick recipe.");
        }
    }

    public IReadOnlyList<string> StartingModels(Recipe recipe) =>
        HyperSettings.Read(recipe).StartFrom is { } model ? [StartingPoint.Locate(model)] : [];

    public void Check(ModelFile model) => HyperArchitecture.Check(model);

    public ModelTraits Describe(ModelFile model) => new HyperKind().Describe(model);

    public bool IsInt8(ModelFile model) => HyperArchitecture.Of(model).Int8;

    public ITraining Start(TrainingJob job) => new HyperTraining(job);

    public IQualityNetwork Open(ModelFile model, Compute compute, bool reuseFeatures) =>
        new HyperScorer(model, compute, reuseFeatures);
}
