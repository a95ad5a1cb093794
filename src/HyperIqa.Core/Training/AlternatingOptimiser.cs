using HyperIqa.Core.Runtime;
using static TorchSharp.torch;

namespace HyperIqa.Core.Training;

/// <summary>Steps a stage and its followers in turn, each with an optimiser of its own.</summary>
internal sealed class AlternatingOptimiser : IDisposable
{
    private readonly (IStage Stage, Optimiser Optimiser, Tensor[] Trained)[] turns;

    public AlternatingOptimiser(IStage stage, Parameters parameters, Parameters state) => turns =
    [
        .. stage.Followers.Prepend(stage).Select(turn => (
            turn,
            new Optimiser(turn, parameters, state),
            parameters.Names.Where(name => turn.Rate(name) > 0).Select(name => parameters[name]).ToArray())),
    ];

    /// <summary>Takes one step of each. They share a dispose scope, so one may leave tensors for the next.</summary>
    /// <returns>Each one's loss, or null if a loss or its gradient is not finite.</returns>
    public float[]? Step(int step)
    {
        using var scope = NewDisposeScope();
        var losses = new float[turns.Length];
        foreach (var (index, (stage, optimiser, _)) in turns.Index())
        {
            if (turns.Length > 1)
                TrainOnly(index);
            var loss = stage.Loss(step);
            losses[index] = loss.item<float>();
            if (!float.IsFinite(losses[index]) || !optimiser.Step(loss, step))
                return null;
        }
        return losses;
    }

    public void Dispose()
    {
        foreach (var turn in turns)
            turn.Optimiser.Dispose();
    }

    /// <summary>A loss that runs through another turn's network must leave no gradient there.</summary>
    private void TrainOnly(int chosen)
    {
        foreach (var (index, turn) in turns.Index())
        {
            foreach (var tensor in turn.Trained)
                tensor.requires_grad = index == chosen;
        }
    }
}
