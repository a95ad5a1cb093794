using HyperIqa.Core.Methods.OpinionFree;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Backbones.ResNet;
using static TorchSharp.torch;

namespace HyperIqa.Core.Tests.Methods.OpinionFree;

/// <summary>The expected values are the paper's equations as printed, worked out with Python's math module.</summary>
public sealed class LossTests : IDisposable
{
    private const double Tolerance = 1e-5;

    private readonly Parameters parameters = new(TinyModel.Cpu.Device);

    public void Dispose() => parameters.Dispose();

    private static Tensor Vector(params double[] values) =>
        Tensors.From([.. values.Select(x => (float)x)], values.Length);

    /// <summary>
    /// Two pairs, two photos and two blends, each one positive number x. The heads are wired by hand: quality is x
    /// with deviation 1, and both classifiers' logits are x − 1, of the first image for a pair.
    /// </summary>
    private (Tensor Loss, Tensor Pooled) Joint(LossWeights weights, double reversal = 1)
    {
        var architecture = new OpinionFreeArchitecture(ResNetLayout.ResNet18, Summary.Mean, Neck: 0, Deviation: false);
        architecture.Initialise(parameters, seed: 0);
        foreach (var name in parameters.Names.Where(name => name.EndsWith(".weight", StringComparison.Ordinal)))
            parameters[name].zero_()[0, 0].fill_(1);
        parameters["consensus.fc3.bias"] = parameters["domain.fc3.bias"] = Vector(-1);
        AgentLikelihood.Initialise(parameters, agents: 4, rate: 0.8);
        var pooled = Vector(2, 0.5, 1, 1.5, 0.3, 2.5, 1, 0.8).view(8, 1).repeat(1, 512).requires_grad_();
        var votes = Vector(1, 1, 0, 0, 0, 0, 1, 0).view(2, 4);
        var loss = new JointLoss(new Heads(architecture, parameters), parameters, weights);
        return (loss.Of(new PooledBatch(pooled, [0.25f, 0.6f]), votes, reversal), pooled);
    }

    [Theory]
    [InlineData(1, 0.6, 0, 0.8, "111", 1.1433725)]
    [InlineData(1, 0.6, 0, 0.8, "000", 2.5715889)]
    [InlineData(-0.5, 1.5, 0.7, 0.3, "101", 2.2822595)]
    [InlineData(2, 1, 2, 1, "010", 3.6888795)]
    [InlineData(-500, 0.01, 500, 0.01, "111", 5.4036779)]
    public void The_likelihood_of_the_votes_is_equation_5_with_a_finite_gradient(
        double mean, double deviation, double otherMean, double otherDeviation, string votes, double expected)
    {
        parameters[AgentLikelihood.Hit] = Vector(0.9, 0.7, 0.6).logit();
        parameters[AgentLikelihood.Rejection] = Vector(0.8, 0.95, 0.55).logit();
        var first = new Quality(Vector(mean).requires_grad_(), Vector(deviation).requires_grad_());
        var second = new Quality(Vector(otherMean), Vector(otherDeviation));

        var loss = AgentLikelihood.Loss(parameters, first, second, Vector([.. votes.Select(v => v - '0')]).view(1, 3));
        loss.backward();

        Assert.Equal(expected, loss.item<float>(), Tolerance);
        Assert.True(float.IsFinite(first.Mean.grad!.item<float>() + first.Deviation.grad!.item<float>()));
    }

    [Theory]
    [InlineData(1.2, 1, 0, 0.2632825)]
    [InlineData(1.2, 1, 1, 0.0609434)]
    [InlineData(1.2, 0, 1, 1.1245688)]
    [InlineData(-0.4, 0.3, 1, 0.3080988)]
    [InlineData(-0.4, 0.3, 2, 0.1560101)]
    [InlineData(200, 0, 0.5, 200)]
    public void The_adaptive_loss_is_cross_entropy_weighed_by_hardness(
        double logit, double label, double gamma, double expected) =>
        Assert.Equal(expected, AdaptiveLoss.Of(Vector(logit), Vector(label), gamma).item<float>(), Tolerance);

    [Theory]
    [InlineData(0, 0, 0, 1, 0)]
    [InlineData(1, 0, 0, 1, 0.1316162)]
    [InlineData(0, 1, 0, 1, 1.0664394)]
    [InlineData(0, 0, 1, 1, 0.3587923)]
    [InlineData(0.08, 0.08, 0.02, 1, (0.08 * 0.1316162) + (0.08 * 1.0664394) + (0.02 * 0.3587923))]
    [InlineData(1, 2, 3, 0, 0.3936693 + (2 * 1.6659404) + (3 * 0.7056430))]
    public void The_joint_loss_adds_equations_7_9_and_12_to_equation_6(
        double consensus, double domain, double mixup, double gamma, double added) =>
        Assert.Equal(3.0993107 + added, Joint(new(consensus, domain, mixup, gamma)).Loss.item<float>(), Tolerance);

    [Fact]
    public void Features_get_the_reverse_of_the_discriminators_gradient()
    {
        var (loss, pooled) = Joint(new LossWeights(0, Domain: 1, Mixup: 1, Gamma: 0), reversal: 0.5);

        loss.backward();

        // Cross-entropy's slope is (p − label) / 2 for two samples: σ(−0.7) − 0 for a photo, σ(0) − 0.25 for a blend.
        Assert.Equal(-0.5 * 0.3318122 / 2, pooled.grad![4, 0].item<float>(), Tolerance);
        Assert.Equal(-0.5 * 0.25 / 2, pooled.grad![6, 0].item<float>(), Tolerance);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.1, 0.4621172)]
    [InlineData(1, 0.9999092)]
    public void The_reversal_grows_from_nothing(double progress, double expected) =>
        Assert.Equal(expected, GradientReversal.Strength(progress), Tolerance);

    [Fact]
    public void Mixup_blends_pixels_by_a_share_from_beta_2_2()
    {
        var random = SeededRandom.For(0, "shares");
        var shares = Enumerable.Range(0, 20_000).Select(_ => Mixup.Share(random)).ToList();

        // Beta(2, 2) has the distribution function 3x² − 2x³.
        Assert.Equal(0.028, shares.Count(share => share < 0.1) / 20_000.0, 0.005);
        Assert.Equal(0.784, shares.Count(share => share < 0.7) / 20_000.0, 0.01);
        var blend = Mixup.Blend(new RgbImage(1, 1, [200, 0, 255]), new RgbImage(1, 1, [100, 41, 255]), 0.25f);
        Assert.Equal([125, 31, 255], blend.Pixels);
    }

    [Fact]
    public void The_scale_does_not_depend_on_the_origin_or_the_unit_of_quality()
    {
        FixedScale.Fit(parameters, Vector(-70, -30));

        var (mean, deviation) = FixedScale.Apply(parameters, new Quality(Vector(-50, -30), Vector(0, 10)));

        Assert.Equal([0.5, 0.73106], mean.ToFloats().Select(x => Math.Round(x, 5)));
        Assert.Equal([0, 0.09756], deviation.ToFloats().Select(x => Math.Round(x, 5)));
    }
}
