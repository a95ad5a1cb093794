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
        if (resumed || !training.Architecture.Standardised)
            return;
        using var scope = NewDisposeScope();
        using var fixedBackbone = training.NewBackbone();
        var count = Math.Min(StandardisingCrops, 4 * training.Images.Count);
        var images = SeededRandom.For(job.Seed, "standardise").Permutation(training.Images.Count);
        var summaries = training.Gather("standardising", count, index =>
        {
            var crop = Crop(images[index % images.Length], SeededRandom.For(job.Seed, "standardise.crop", index));
            return Standardisation.Summarise(
                Features.Extract(fixedBackbone, training.Architecture.Pooling, [crop], Windows.OfPatch));
        });
        Standardisation.Fit(training.Parameters, summaries);
    }

    public Tensor Loss(int step)
    {
        backbone ??= training.NewBackbone(settings.LearnBatchNorm);
        batches ??= new(Draw, Steps);
        var batch = batches.Take(step);
        var features = Features.Extract(
            backbone, training.Architecture.Pooling, [.. batch.Select(item => item.Crop)], Windows.OfPatch);
        return training.Loss(settings.Stage.Loss, training.Score(features), [.. batch.Select(item => item.Image)]);
    }

    public void Dispose() => backbone?.Dispose();

    private (int Image, RgbImage Crop)[] Draw(int step)
    {
        var images = Array.ConvertAll(Order.Batch(step), sample => sample % training.Images.Count);
        return Workers.Map(images.Length, job.Compute.Decoders, index =>
            (images[index], Crop(images[index], SeededRandom.For(job.Seed, "crops.place", ((long)step << 16) + index))),
            CancellationToken.None);
    }

    private RgbImage Crop(int index, SeededRandom random)
    {
        const int size = HyperArchitecture.PatchSize;
        var image = training.Images.Read(index);
        return image.Crop(
            random.Next(image.Width - size + 1), random.Next(image.Height - size + 1), size, size, random.Next(2) == 1);
    }
}
