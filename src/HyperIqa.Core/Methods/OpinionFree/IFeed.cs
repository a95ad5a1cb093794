using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.OpinionFree;

/// <summary>What one step learns from.</summary>
/// <param name="Photos">Indices into <see cref="TrainingInputs.Photos"/>: none, or one for each pair.</param>
/// <param name="Blends">Whether each photo is also blended with a synthetic image.</param>
internal sealed record Batch(VotedPair[] Pairs, int[] Photos, bool Blends);

/// <param name="Pooled">
/// [images, pooled width]: the pairs' first images, their second images, the photos, then the blends.
/// </param>
/// <param name="Shares">The λ of each blend.</param>
internal sealed record PooledBatch(Tensor Pooled, float[] Shares);

/// <summary>Takes a stage's batches through the backbone.</summary>
internal interface IFeed : IDisposable
{
    /// <summary>It depends on the parameters, the seed and the step alone.</summary>
    PooledBatch Take(int step);
}
