using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.ModelFiles;
using static TorchSharp.torch;

namespace HyperIqa.Core.Training;

/// <summary>A method's network in training. All that it learns is in <see cref="Parameters"/>.</summary>
internal interface ITraining : IDisposable
{
    Parameters Parameters { get; }

    /// <summary>In order. Each has at least one step.</summary>
    IReadOnlyList<IStage> Stages();

    /// <param name="name">What errors call the model.</param>
    ModelFile Export(string name);
}

/// <summary>A run of steps under one loss, with an optimiser of its own.</summary>
internal interface IStage : IDisposable
{
    string Name { get; }

    int Steps { get; }

    int StepsPerEpoch { get; }

    Optimisation Optimisation { get; }

    /// <summary>
    /// For alternating training: after each step of this stage, these take one each, in order. They have as many steps
    /// as this stage, each trains tensors of its own, and this stage prepares and disposes of them.
    /// </summary>
    IReadOnlyList<IStage> Followers => [];

    /// <summary>A tensor's peak learning rate. At 0 it is not trained.</summary>
    double Rate(string parameter);

    /// <summary>Work before the first step.</summary>
    /// <param name="resumed">Whether steps have been taken, in which case the parameters must stay as they are.</param>
    void Prepare(bool resumed);

    /// <summary>
    /// It depends on the parameters, the seed and <paramref name="step"/> alone, which makes resuming exact.
    /// </summary>
    Tensor Loss(int step);
}
