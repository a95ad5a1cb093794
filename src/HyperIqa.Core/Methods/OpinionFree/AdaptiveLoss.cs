using static TorchSharp.torch;
using F = TorchSharp.torch.nn.functional;

namespace HyperIqa.Core.Methods.OpinionFree;

/// <summary>Cross-entropy that weighs hard samples more, through g(x) = (1 − x)^γ log x (§III-B).</summary>
internal static class AdaptiveLoss
{
    /// <summary>The mean of −l g(p) − (1 − l) g(1 − p). At γ = 0 it is binary cross-entropy.</summary>
    /// <param name="logits">[samples]: the log odds of p.</param>
    /// <param name="labels">[samples]: l, from 0 to 1.</param>
    public static Tensor Of(Tensor logits, Tensor labels, double gamma)
    {
        using var scope = NewDisposeScope();
        var (logYes, logNo) = (F.logsigmoid(logits), F.logsigmoid(-logits));
        var gains = (labels * (logNo * gamma).exp() * logYes) + ((1 - labels) * (logYes * gamma).exp() * logNo);
        return gains.mean().neg().MoveToOuterDisposeScope();
    }
}
