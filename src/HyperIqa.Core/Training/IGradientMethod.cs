using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Core.Training;

/// <summary>A method whose network scores patches in libtorch, and learns in <see cref="GradientLoop"/>.</summary>
internal interface IGradientMethod : IMethod
{
    /// <summary>Throws unless the model's tensors are those of its architecture. It needs no libtorch.</summary>
    void Check(ModelFile model);

    /// <summary>It needs no libtorch.</summary>
    ModelTraits Describe(ModelFile model) => new();

    /// <summary>Such a model computes as it was trained, whatever precision is asked for.</summary>
    bool IsInt8(ModelFile model) => false;

    /// <summary>The network before its first step.</summary>
    ITraining Start(TrainingJob job);

    /// <param name="reuseFeatures">Whether to share what a frozen backbone computes with trainings that use it.</param>
    IQualityNetwork Open(ModelFile model, Compute compute, bool reuseFeatures);

    ModelFile IMethod.Train(TrainingJob job)
    {
        using var training = Start(job);
        return GradientLoop.Run(job, training);
    }
}
