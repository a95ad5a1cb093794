using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Methods.Hyper;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>Trains the whole network on random, randomly flipped patches, each with its image's score (§3.5).</summary>
internal sealed class CropStage(HyperTraining training) : IStage
{
    private const int StandardisingCrops = 256;

    private readonly CropSettings settings = training.Settings.Crops;
    private readonly TrainingJob job = training.Job;
    private TorchResNet? backbone;
    private Prefetcher<(int Image, RgbImage Crop)[]>? batches;

    public string Name => "crops";

    public Optimisation Optimisation => settings.Stage.Optimisation;

    public int StepsPerEpoch => Order.StepsPerEpoch;

    public int Steps => checked(settings.Epochs * StepsPerEpoch);

    private EpochOrder Order { get; } = new(
        training.Images.Count * training.Settings.Crops.PatchesPerImage, training.Settings.Crops.Stage.Batch,
        training.Job.Seed, "crops");

    public double Rate(string parameter) =>
        training.IsHead(parameter) ? settings.Stage.HeadRate(parameter)
        : ResNetLayout.Learns(parameter[HyperArchitecture.BackbonePrefix.Length..], settings.Frozen)
            ? settings.BackboneRate
            : 0;

    public void Prepare(bool resumed)
    {
        ProcessTuning.KeepFreedMemory();

        // A CPU trains far slower than it decodes, and needs its memory for the network.
        var cacheBytes = job.Compute.IsCpu ? 0 : GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 3;
        var loader = new CropLoader(training.Images, Order, job.Seed, cacheBytes);
        batches = new(step => loader.Batch(step, job.Compute.Decoders), Steps);
        if (resumed || !training.Architecture.Standardised)
            return;
        using var scope = NewDisposeScope();
        using var fixedBackbone = training.NewBackbone();
        var count = Math.Min(StandardisingCrops, 4 * training.Images.Count);
        var images = SeededRandom.For(job.Seed, "standardise").Permutation(training.Images.Count);
        var summaries = training.Gather("standardising", count, index =>
        {
            var random = SeededRandom.For(job.Seed, "standardise.crop", index);
            var crop = loader.Crop(images[index % images.Length], random);
            return Standardisation.Summarise(
                Features.Extract(fixedBackbone, training.Architecture.Pooling, [crop], Windows.OfPatch));
        });
        Standardisation.Fit(training.Parameters, summaries);
    }

    public Tensor Loss(int step)
    {
        backbone ??= training.NewBackbone(settings.LearnBatchNorm);
        var batch = batches!.Take(step);
        var features = Features.Extract(
            backbone, training.Architecture.Pooling, [.. batch.Select(item => item.Crop)], Windows.OfPatch);
        return training.Loss(settings.Stage.Loss, training.Score(features), [.. batch.Select(item => item.Image)]);
    }

    public void Dispose()
    {
        backbone?.Dispose();
        batches = null;
    }
}
