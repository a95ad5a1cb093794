using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.ModelFiles;
using static TorchSharp.torch;
using F = TorchSharp.torch.nn.functional;

namespace HyperIqa.Core.Methods.Hallucinated;

/// <summary>Which hallucinations the discriminator is taught to call fake.</summary>
internal enum Adversary
{
    /// <summary>Those with which the regressor misses the score: Figure 4's QADV.</summary>
    Iqa,

    /// <summary>All: Figure 4's ADV.</summary>
    Plain,

    /// <summary>There is no discriminator.</summary>
    None,
}

/// <summary>The IQA discriminator of §3.2. Only training has one.</summary>
internal sealed class Discriminator(Parameters parameters, Compute compute)
{
    public const string Prefix = "discriminator.";

    private const int Convolutions = 4;
    private const double Slope = 0.2;

    public static Dictionary<string, long[]> Shapes(int width)
    {
        Dictionary<string, long[]> shapes = [];
        for (var index = 0; index < Convolutions; index++)
            shapes.AddLayer($"{Prefix}conv{index + 1}", width << index, index == 0 ? 3 : width << (index - 1), 3, 3);
        shapes.AddLayer($"{Prefix}output", 1, width << (Convolutions - 1));
        return shapes;
    }

    /// <summary>d_fake of equation 7.</summary>
    /// <param name="errors">The regressor's outputs less the scores.</param>
    public static Tensor Labels(Adversary adversary, Tensor errors, double epsilon) =>
        adversary == Adversary.Iqa ? errors.abs().lt(epsilon).to(ScalarType.Float32) : zeros_like(errors);

    /// <summary>Equation 6, negated. With labels of 0 and 1, its second term is a cross-entropy.</summary>
    public Tensor Loss(Tensor references, Tensor hallucinated, Tensor labels) =>
        F.softplus(-Logits(references)).mean() + F.binary_cross_entropy_with_logits(Logits(hallucinated), labels);

    /// <summary>Equation 8.</summary>
    public Tensor AdversarialLoss(Tensor hallucinated) => -F.softplus(Logits(hallucinated)).mean();

    /// <returns>[patches]: D before its sigmoid</returns>
    public Tensor Logits(Tensor pixels)
    {
        using var scope = NewDisposeScope();
        var x = TorchResNet.Standardise(pixels).to(compute.Type);
        for (var number = 1; number <= Convolutions; number++)
            x = F.leaky_relu(parameters.Convolve($"{Prefix}conv{number}", x, stride: 2), Slope);
        return parameters.Linear($"{Prefix}output", Layers.Pool(x)).squeeze(1).MoveToOuterDisposeScope();
    }
}
