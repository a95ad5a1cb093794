using HyperIqa.Evaluation;

namespace HyperIqa.Core.Methods.OpinionFree;

/// <summary>
/// With a frozen backbone each image is pooled once, from its middle square. Each photo has one blend for the whole
/// stage, since a new one would cost a pass of the backbone.
/// </summary>
internal sealed class StoredFeed : IFeed
{
    private readonly OpinionFreeTraining training;
    private readonly Func<int, Batch> batches;
    private readonly float[][] photos = [], blends = [];
    private readonly float[] shares = [];
    private readonly float[][] synthetic;

    public StoredFeed(OpinionFreeTraining training, Func<int, Batch> batches)
    {
        (this.training, this.batches, synthetic) = (training, batches, training.PooledSynthetic);
        var (inputs, kind) = (training.Inputs, batches(0));
        var count = inputs.Photos.Count;
        if (kind.Photos.Length > 0)
            photos = training.PoolOnce("photos", count, index => inputs.Crop(inputs.Photos[index]));
        if (!kind.Blends)
            return;
        var random = SeededRandom.For(training.Job.Seed, "blends");
        string[] partners = [.. photos.Select(_ => inputs.Synthetic[random.Next(synthetic.Length)])];
        shares = [.. photos.Select(_ => Mixup.Share(random))];
        blends = training.PoolOnce("blends", count, index =>
            Mixup.Blend(inputs.Crop(partners[index]), inputs.Crop(inputs.Photos[index]), shares[index]));
    }

    public PooledBatch Take(int step)
    {
        var batch = batches(step);
        var blended = batch.Blends ? batch.Photos : [];
        float[][] rows =
        [
            .. batch.Pairs.Select(pair => synthetic[pair.First]),
            .. batch.Pairs.Select(pair => synthetic[pair.Second]),
            .. batch.Photos.Select(photo => photos[photo]),
            .. blended.Select(photo => blends[photo]),
        ];
        return new PooledBatch(training.Matrix(rows), Array.ConvertAll(blended, photo => shares[photo]));
    }

    public void Dispose()
    {
    }
}
