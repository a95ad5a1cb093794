using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Methods.OpinionFree;

/// <summary>Runs a learning backbone on fresh crops and blends at every step.</summary>
internal sealed class PixelFeed(OpinionFreeTraining training, IStage stage, Func<int, Batch> batches) : IFeed
{
    private Prefetcher<(RgbImage[] Crops, float[] Shares)>? prefetcher;
    private TorchResNet? backbone;

    public PooledBatch Take(int step)
    {
        // Not before the first step: a backbone fixes the layers that the optimiser has not yet taken up.
        backbone ??= training.NewBackbone(training.Settings.LearnBatchNorm);
        prefetcher ??= new(Cut, stage.Steps);
        var (crops, shares) = prefetcher.Take(step);
        return new PooledBatch(training.Pool(backbone, crops), shares);
    }

    public void Dispose() => backbone?.Dispose();

    private (RgbImage[] Crops, float[] Shares) Cut(int step)
    {
        var (job, inputs, (pairs, photos, blends)) = (training.Job, training.Inputs, batches(step));
        var random = SeededRandom.For(job.Seed, $"{stage.Name}.crops", step);
        // Both images of a pair are cut at one place, so that two of one reference show the same things.
        var places = Array.ConvertAll(pairs, _ => (random.NextDouble(), random.NextDouble()));
        string[] paths =
        [
            .. pairs.Select(pair => inputs.Synthetic[pair.First]),
            .. pairs.Select(pair => inputs.Synthetic[pair.Second]),
            .. photos.Select(photo => inputs.Photos[photo]),
        ];
        var crops = Workers.Map(
            paths.Length,
            job.Compute.Decoders,
            index => inputs.Crop(paths[index], places[index % pairs.Length]),
            CancellationToken.None);
        var shares = blends ? Array.ConvertAll(photos, _ => Mixup.Share(random)) : [];
        var blended = shares.Select((share, i) => Mixup.Blend(crops[i], crops[(2 * pairs.Length) + i], share));
        return ([.. crops, .. blended], shares);
    }
}
