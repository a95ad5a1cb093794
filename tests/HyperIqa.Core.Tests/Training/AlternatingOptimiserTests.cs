using HyperIqa.Core.Methods.Hallucinated;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;

namespace HyperIqa.Core.Tests.Training;

public sealed class AlternatingOptimiserTests
{
    [Fact]
    public void A_follower_sees_the_step_before_it_and_none_of_its_gradients()
    {
        using var parameters = new Parameters(TinyModel.Cpu.Device);
        using var state = new Parameters(TinyModel.Cpu.Device);
        (parameters["a"], parameters["b"]) = (Tensors.From([1f], 1), Tensors.From([2f], 1));
        var schedule = new Schedule("both", 2, 1, 1, new Optimisation(OptimiserKind.Sgd, 0, 0, 0, DecayEvery: 1, 0));
        Stage Turn(string own, params IStage[] followers) =>
            new(own, schedule, name => name == own ? 0.1 : 0, _ => (parameters["a"] * parameters["b"]).sum())
            {
                Followers = followers,
            };
        using var optimiser = new AlternatingOptimiser(Turn("a", Turn("b")), parameters, state);

        float[] losses = [.. optimiser.Step(0)!, .. optimiser.Step(1)!];

        // a falls by 0.1 × 2, b by 0.1 × 0.8, and a again by 0.1 × (1.92 + 0.9 × 2).
        Assert.Equal([1 * 2, 0.8 * 2, 0.8 * 1.92, 0.428 * 1.92], losses.Select(loss => (double)loss), Near);
    }

    private static bool Near(double one, double other) => Math.Abs(one - other) < 1e-5;
}
