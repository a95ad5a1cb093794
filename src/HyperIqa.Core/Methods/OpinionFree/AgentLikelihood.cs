using HyperIqa.Core.Runtime;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.OpinionFree;

/// <summary>How likely the agents' votes are, given the network's beliefs and each agent's reliability.</summary>
internal static class AgentLikelihood
{
    /// <summary>The logits of each agent's α and β (equations 1 and 2), each [agents].</summary>
    public const string Hit = "agents.hit", Rejection = "agents.rejection";

    /// <param name="rate">Above a half: the likelihood is the same with quality and the agents all reversed.</param>
    public static void Initialise(Parameters parameters, int agents, double rate)
    {
        using var logits = full([agents], (float)Math.Log(rate / (1 - rate)));
        parameters[Hit] = parameters[Rejection] = logits;
    }

    /// <param name="name"><see cref="Hit"/> or <see cref="Rejection"/>.</param>
    public static double[] Rates(Parameters parameters, string name) =>
        [.. parameters[name].ToFloats().Select(logit => 1 / (1 + Math.Exp(-logit)))];

    /// <summary>Equation 6: the mean over the pairs of the negative logarithm of equation 5.</summary>
    /// <param name="votes">[pairs, agents]: 1 where the agent prefers the first image, else 0.</param>
    public static Tensor Loss(Parameters parameters, Quality first, Quality second, Tensor votes)
    {
        using var scope = NewDisposeScope();
        var gap = (first.Mean - second.Mean) / (first.Deviation.square() + second.Deviation.square()).sqrt();
        var firstIsBetter = LogNormalCdf(gap) + LogChance(votes, parameters[Hit]);
        var secondIsBetter = LogNormalCdf(-gap) + LogChance(1 - votes, parameters[Rejection]);
        return logaddexp(firstIsBetter, secondIsBetter).mean().neg().MoveToOuterDisposeScope();
    }

    /// <summary>
    /// Equation 3. Unlike 1 + erf, erfc keeps its precision far into the tail. It runs on the CPU, since CUDA compiles
    /// it at run time, with libraries that a PyTorch installation keeps where libtorch does not look.
    /// </summary>
    private static Tensor LogNormalCdf(Tensor x) =>
        ((x / -Math.Sqrt(2)).cpu().erfc().to(x.device) / 2).clamp_min(1e-30).log();

    /// <param name="right">[pairs, agents]: 1 where the agent would be right.</param>
    /// <param name="logits">[agents], of being right.</param>
    private static Tensor LogChance(Tensor right, Tensor logits) =>
        nn.functional.logsigmoid(((2 * right) - 1) * logits).sum(1);
}
