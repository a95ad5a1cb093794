using HyperIqa.Core.Methods.OpinionFree;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Backbones.ResNet;
using static TorchSharp.torch;

namespace HyperIqa.Core.Tests.Methods.OpinionFree;

public sealed class AgentRecoveryTests
{
    private const int Images = 60, Pairs = 6000;

    // The last agent is a coin, and the one before it is wrong more often than not.
    private static readonly double[] Hits = [0.95, 0.9, 0.65, 0.8, 0.3, 0.5];
    private static readonly double[] Rejections = [0.9, 0.7, 0.95, 0.8, 0.35, 0.5];

    [Fact]
    public void The_votes_alone_give_back_each_agents_rates_and_the_order_of_the_images()
    {
        using var parameters = new Parameters(TinyModel.Cpu.Device);
        var random = SeededRandom.For(0, "simulated agents");
        double[] truth = [.. Enumerable.Range(0, Images).Select(_ => random.NextDouble())];
        var pairs = Enumerable.Range(0, Pairs).Select(_ => random.Permutation(Images)[..2]).ToArray();
        var votes = pairs.SelectMany(pair => Hits.Zip(Rejections, (hit, rejection) =>
            random.NextDouble() < (truth[pair[0]] >= truth[pair[1]] ? hit : 1 - rejection) ? 1f : 0f));
        var architecture = new OpinionFreeArchitecture(ResNetLayout.ResNet18, Summary.Mean, Neck: 0, Deviation: true);
        architecture.Initialise(parameters, seed: 0);
        AgentLikelihood.Initialise(parameters, Hits.Length, rate: 0.7);
        using var stage = new Simulation(
            new Heads(architecture, parameters), parameters, pairs, Tensors.From([.. votes], Pairs, Hits.Length));

        using (var state = new Parameters(TinyModel.Cpu.Device))
        using (var optimiser = new Optimiser(stage, parameters, state))
        {
            for (var step = 0; step < stage.Steps; step++)
            {
                using var scope = NewDisposeScope();
                Assert.True(optimiser.Step(stage.Loss(step), step));
            }
        }

        // 3,000 pairs a side leave each rate a standard error of up to 0.009.
        var learnt = AgentLikelihood.Rates(parameters, AgentLikelihood.Hit)
            .Concat(AgentLikelihood.Rates(parameters, AgentLikelihood.Rejection));
        Assert.All(Hits.Concat(Rejections).Zip(learnt), rate => Assert.Equal(rate.First, rate.Second, 0.03));
        Assert.InRange(Correlation.Spearman(truth, [.. stage.Predict().Mean.ToFloats()]), 0.99, 1);
    }

    /// <summary>The quality head on images whose features say only which image they are.</summary>
    private sealed class Simulation(Heads heads, Parameters parameters, int[][] pairs, Tensor votes) : IStage
    {
        private readonly Tensor features = eye(Images, 512) * 10;
        private readonly Tensor indices = tensor([.. pairs.SelectMany(pair => pair).Select(i => (long)i)]).view(-1, 2);

        public string Name => "simulation";

        public int Steps => 150;

        public int StepsPerEpoch => 1;

        public Optimisation Optimisation { get; } = new(OptimiserKind.Adam, 0, Clip: 0, Warmup: 0, 0, Averaging: 0);

        public double Rate(string parameter) => parameter.Split('.')[0] switch
        {
            Heads.QualityName => 2e-3,
            "agents" => 0.1,
            _ => 0,
        };

        public void Prepare(bool resumed)
        {
        }

        public Quality Predict() => heads.Predict(features);

        public Tensor Loss(int step)
        {
            var (mean, deviation) = Predict();
            Quality Side(int side) =>
                new(mean.index_select(0, indices.select(1, side)), deviation.index_select(0, indices.select(1, side)));

            return AgentLikelihood.Loss(parameters, Side(0), Side(1), votes);
        }

        public void Dispose()
        {
            features.Dispose();
            indices.Dispose();
        }
    }
}
