using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Core.Weights;
using HyperIqa.Data.Datasets;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>
/// Su et al., "Blindly Assess Image Quality in the Wild Guided by a Self-Adaptive Hyper Network", CVPR 2020.
/// </summary>
internal sealed class HyperMethod : IMethod
{
    public const string Id = "hyperiqa";

    public string Name => Id;

    public void Check(Recipe recipe) => HyperSettings.Read(recipe);

    public void Check(Recipe recipe, Dataset rows)
    {
        if (HyperSettings.Read(recipe).ExemplarCount(rows) is > Exemplars.MaxCount and var count)
        {
            throw new BiqaException(
                $"{rows.Name}: its rows, lone patches and ladders make {count} exemplars, and the limit is "
                + $"{Exemplars.MaxCount}. Train on fewer, or use the quick recipe, which has none.");
        }
    }

    public void Check(ModelFile model) =>
        TensorShapes.Require(model.Tensors, HyperArchitecture.Of(model).Shapes(), model.Name, ModelFile.Damaged);

    public ITraining Train(TrainingJob job) => new HyperTraining(job);

    public IQualityNetwork Open(ModelFile model, Compute compute, bool reuseFeatures) =>
        new HyperScorer(model, compute, reuseFeatures);
}
