using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>
/// Su et al., "Blindly Assess Image Quality in the Wild Guided by a Self-Adaptive Hyper Network", CVPR 2020.
/// <see cref="Equations"/> has its equations.
/// </summary>
internal sealed class HyperMethod : IGradientMethod
{
    public const string Id = HyperArchitecture.Method;

    public string Name => Id;

    public void Check(Recipe recipe) => HyperSettings.Read(recipe);

    public void Check(ModelFile model) => HyperArchitecture.Check(model);

    public ModelTraits Describe(ModelFile model) => new HyperKind().Describe(model);

    public bool IsInt8(ModelFile model) => HyperArchitecture.Of(model).Int8;

    public ITraining Start(TrainingJob job) => new HyperTraining(job);

    /// <summary>Regressions run in ONNX Runtime alone, so of a model with any, libtorch runs the backbone.</summary>
    public IQualityNetwork Open(ModelFile model, Compute compute, bool reuseFeatures) =>
        HyperArchitecture.Of(model) is var architecture && (architecture.Int8 || architecture.Regressions.Any())
            ? new OnnxNetwork(model, new FrozenBackbone(architecture.BackboneOf(model), architecture.Pooling, compute))
            : new HyperScorer(model, architecture, compute, reuseFeatures);
}
