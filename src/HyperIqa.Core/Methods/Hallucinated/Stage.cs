using HyperIqa.Core.Training;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hallucinated;

/// <summary>One network's steps: a stage, or a follower in the alternating one.</summary>
internal sealed class Stage(string name, Schedule schedule, Func<string, double> rate, Func<int, Tensor> loss) : IStage
{
    public string Name => name;

    public int Steps => schedule.Steps;

    /// <summary>§3.6 counts steps, not passes, and so a thousand stand in for an epoch.</summary>
    public int StepsPerEpoch => 1000;

    public Optimisation Optimisation => schedule.Optimisation;

    public IReadOnlyList<IStage> Followers { get; init; } = [];

    public double Rate(string parameter) => rate(parameter);

    public void Prepare(bool resumed)
    {
    }

    public Tensor Loss(int step) => loss(step);

    public void Dispose()
    {
    }
}
