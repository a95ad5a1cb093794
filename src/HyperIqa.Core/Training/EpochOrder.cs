using HyperIqa.Evaluation;

namespace HyperIqa.Core.Training;

/// <summary>
/// Deals out the samples in batches, shuffled anew for each epoch. The last batch of one may be short.
/// </summary>
internal sealed class EpochOrder(int samples, int batch, int seed, string purpose)
{
    private Tuple<int, int[]>? shuffled;

    public int StepsPerEpoch => (samples + batch - 1) / batch;

    public int[] Batch(int step)
    {
        var (epoch, index) = Math.DivRem(step, StepsPerEpoch);
        var order = shuffled;
        if (order?.Item1 != epoch)
            shuffled = order = Tuple.Create(epoch, SeededRandom.For(seed, purpose, epoch).Permutation(samples));
        return order.Item2[(index * batch)..Math.Min(samples, (index + 1) * batch)];
    }
}
