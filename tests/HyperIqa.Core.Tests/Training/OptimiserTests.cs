using HyperIqa.Core.Methods.Hyper;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace HyperIqa.Core.Tests.Training;

public sealed class OptimiserTests : IDisposable
{
    private static readonly float[] Start = [1, -2, 0.5f];

    private readonly Parameters parameters = new(TinyModel.Cpu.Device);
    private readonly Parameters state = new(TinyModel.Cpu.Device);

    public void Dispose()
    {
        parameters.Dispose();
        state.Dispose();
    }

    [Theory]
    [InlineData("Adam")]
    [InlineData("AdamW")]
    [InlineData("NAdam")]
    [InlineData("Sgd")]
    public void It_takes_the_steps_of_TorchSharps_optimiser(string name)
    {
        var (kind, weight) = (Enum.Parse<OptimiserKind>(name), new Parameter(Tensors.From(Start, 3)));
        using optim.Optimizer reference = kind switch
        {
            OptimiserKind.AdamW => optim.AdamW([weight], lr: 0.1, weight_decay: 0.3),
            OptimiserKind.Adam => optim.Adam([weight], lr: 0.1, beta2: 0.999, weight_decay: 0.3),
            // So quick a decay ends the momentum's warm-up before the first step.
            OptimiserKind.NAdam => optim.NAdam([weight], lr: 0.1, weight_decay: 0.3, momentum_decay: 1e6),
            _ => optim.SGD([weight], 0.1, momentum: 0.9, weight_decay: 0.3),
        };
        // Plain steps on so steep a loss would fly off.
        var clip = kind == OptimiserKind.Sgd ? 1 : 0;
        for (var step = 0; step < 6; step++)
        {
            reference.zero_grad();
            (weight - 3).pow(4).sum().backward();
            if (clip > 0)
                nn.utils.clip_grad_norm_([weight], clip);
            reference.step();
        }

        var path = Descend(Plain with { Kind = kind, WeightDecay = 0.3, Clip = clip });

        Assert.All(weight.ToFloats().Zip(path[^1]), pair => Assert.Equal(pair.First, pair.Second, 1e-5));
    }

    [Fact]
    public void Averaging_ends_on_the_mean_of_the_last_weights()
    {
        var expected = Descend(Plain).TakeLast(3).Average(weights => weights[1]);
        state.Dispose();

        Assert.Equal(expected, Descend(Plain with { Averaging = 0.5 })[^1][1], 1e-5);
    }

    [Fact]
    public void Rates_warm_up_and_then_follow_a_cosine_or_fall_tenfold()
    {
        var cosine = Plain with { Warmup = 0.1, DecayEvery = 0 };
        var stepped = Plain with { DecayEvery = 5 };

        Assert.Equal([0.1, 1, 0.5], Factors(cosine, 100, 0, 10, 55));
        Assert.Equal([1, 0.1, 0.01], Factors(stepped, 150, 49, 50, 149));
    }

    [Fact]
    public void The_ranking_loss_counts_each_pair_with_different_scores()
    {
        var loss = new QualityLoss(ErrorMeasure.L1, Ranking: 2)
            .Of(Tensors.From([0, 1, 0], 3), Tensors.From([0, 1, 1], 3));

        Assert.Equal((1.0 / 3) + Math.Log(1 + Math.Exp(-4)) + Math.Log(2), loss.item<float>(), 1e-6);
    }

    [Theory]
    [InlineData(4, 9)]
    [InlineData(9, 4)]
    public void Ridge_regression_finds_where_its_gradient_is_zero(int rows, int columns)
    {
        var (x, y) = (RandomTensors.Uniform(0, "x", [rows, columns], 1), RandomTensors.Uniform(0, "y", [rows], 1));

        var weights = RidgeStart.Solve(x, y, penalty: 0.5);

        Assert.InRange((x.t().mv(x.mv(weights) - y) + (weights * 0.5)).abs().max().item<float>(), 0, 1e-5);
    }

    private static Optimisation Plain =>
        new(OptimiserKind.Adam, WeightDecay: 0, Clip: 0, Warmup: 0, DecayEvery: 1000, Averaging: 0);

    private static double[] Factors(Optimisation settings, int steps, params int[] at) =>
        [.. at.Select(step => Math.Round(settings.RateFactor(step, steps, stepsPerEpoch: 10), 9))];

    private List<float[]> Descend(Optimisation settings)
    {
        parameters["w"] = Tensors.From(Start, 3);
        using var stage = new Quartic(settings, parameters);
        using var optimiser = new Optimiser(stage, parameters, state);
        var steps = Enumerable.Range(0, stage.Steps).TakeWhile(step => optimiser.Step(stage.Loss(step), step));
        return [.. steps.Select(_ => parameters["w"].ToFloats())];
    }

    private sealed record Quartic(Optimisation Optimisation, Parameters Parameters) : IStage
    {
        public string Name => "quartic";

        public int Steps => 6;

        public int StepsPerEpoch => 1;

        public double Rate(string parameter) => 0.1;

        public Tensor Loss(int step) => (Parameters["w"] - 3).pow(4).sum();

        public void Prepare(bool resumed)
        {
        }

        public void Dispose()
        {
        }
    }
}
