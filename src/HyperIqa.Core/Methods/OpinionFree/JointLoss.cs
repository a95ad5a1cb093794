using HyperIqa.Core.Runtime;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.OpinionFree;

/// <summary>Equation 13. With every weight at 0 it is equation 6, the loss of the first stage.</summary>
internal sealed class JointLoss(Heads heads, Parameters parameters, LossWeights weights)
{
    /// <param name="votes">[pairs, agents]</param>
    /// <param name="reversal">See <see cref="GradientReversal.Strength"/>.</param>
    public Tensor Of(PooledBatch batch, Tensor votes, double reversal)
    {
        using var scope = NewDisposeScope();
        var count = votes.size(0);
        var embedded = heads.Embed(batch.Pooled);
        var (first, second) = (embedded.narrow(0, 0, count), embedded.narrow(0, count, count));
        var loss = AgentLikelihood.Loss(parameters, heads.Predict(first), heads.Predict(second), votes);
        if (weights.Consensus > 0)
            loss += ConsensusLoss(heads.Consensus(first, second), votes) * weights.Consensus;
        if (!weights.NeedsPhotos)
            return loss.MoveToOuterDisposeScope();

        var logits = heads.Domain(GradientReversal.Apply(embedded, reversal));
        if (weights.Domain > 0)
            loss += DomainLoss(logits.narrow(0, 0, 2 * count), logits.narrow(0, 2 * count, count)) * weights.Domain;
        if (weights.Mixup > 0)
            loss += MixupLoss(logits.narrow(0, 3 * count, count), batch.Shares) * weights.Mixup;
        return loss.MoveToOuterDisposeScope();
    }

    /// <summary>Equation 7. A tie goes to the first image.</summary>
    private Tensor ConsensusLoss(Tensor logits, Tensor votes) =>
        AdaptiveLoss.Of(logits, (votes.sum(1) * 2).ge(votes.size(1)).to(logits.dtype), weights.Gamma);

    /// <summary>Equation 9.</summary>
    private Tensor DomainLoss(Tensor synthetic, Tensor real) =>
        AdaptiveLoss.Of(synthetic, ones_like(synthetic), weights.Gamma)
        + AdaptiveLoss.Of(real, zeros_like(real), weights.Gamma);

    /// <summary>Equation 12.</summary>
    private Tensor MixupLoss(Tensor logits, float[] shares) =>
        AdaptiveLoss.Of(logits, Tensors.From(shares, shares.Length).to(logits.device), weights.Gamma);
}
