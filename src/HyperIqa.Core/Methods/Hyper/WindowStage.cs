using HyperIqa.Core.Backbones;
using HyperIqa.Core.Scoring;
using HyperIqa.Core.Training;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>
/// Trains the heads alone, on features that the backbone computes once for each whole image. The loss is on the mean
/// of an image's windows, as its score will be.
/// </summary>
internal sealed class WindowStage(HyperTraining training) : IStage
{
    private const int WindowsPerImage = 9;

    private readonly WindowSettings settings = training.Settings.Windows;
    private readonly TrainingJob job = training.Job;
    private readonly string[] files = new string[training.Images.Count];
    private FeatureStore? store;

    public string Name => "windows";

    public Optimisation Optimisation => settings.Stage.Optimisation;

    public int StepsPerEpoch => Order.StepsPerEpoch;

    public int Steps => settings.Steps;

    private EpochOrder Order { get; } =
        new(training.Images.Count, training.Settings.Windows.Stage.Batch, training.Job.Seed, "windows");

    public double Rate(string parameter) => training.IsHead(parameter) ? settings.Stage.HeadRate(parameter) : 0;

    public void Prepare(bool resumed)
    {
        using var scope = NewDisposeScope();
        var (architecture, first) = (training.Architecture, training.Settings.Crops.Epochs == 0);
        training.RoundBackbone();
        // A backbone that this run has trained is of no use to other runs.
        store = first
            ? FeatureStore.Shared(
                architecture.Backbone, training.Parameters, HyperArchitecture.BackbonePrefix, architecture.Pooling,
                job.Compute)
            : new FeatureStore(Path.Combine(job.Run.Scratch, "features"), architecture.Pooling, job.Compute);
        job.Progress.Note($"Features are kept in {store.Folder}, at 1 to 2 MB an image.");
        using var backbone = training.NewBackbone();
        var summaries = training.Summarise("features", files.Length, index =>
            store.Read(files[index] = store.Add(backbone, Middle(training.Images.Read(index)))));
        if (resumed)
            return;
        if (first || settings.Ridge > 0)
            Standardisation.Fit(training.Parameters, summaries);
        if (settings.Ridge == 0)
            return;
        // Chosen by name, so that the splits of one data set share most of these patches' features.
        var lone = Enumerable.Range(0, files.Length)
            .OrderBy(index => SeededRandom.For(job.Seed, job.Dataset.Images[index].Name).NextBits())
            .Take(settings.LonePatches)
            .ToArray();
        var shifts = lone.Length == 0
            ? null
            : training.Summarise("lone patches", lone.Length, index => ShiftWhenAlone(backbone, lone[index]));
        var targets = training.Targets(Enumerable.Range(0, files.Length));
        RidgeStart.Fit(architecture, training.Parameters, summaries, targets, shifts, settings.Ridge);
    }

    /// <summary>
    /// The hyper network is nearly all of the cost, so one window of each image generates the weights for all.
    /// </summary>
    public Tensor Loss(int step)
    {
        var images = Order.Batch(step);
        var random = SeededRandom.For(job.Seed, "windows.choice", step);
        var drawn = Array.ConvertAll(images, image => Draw(store!.Read(files[image]), random));
        var batch = new Features(
            [.. Enumerable.Range(0, 4).Select(tap => cat([.. drawn.Select(features => features.Taps[tap])]))],
            cat([.. drawn.Select(features => features.Semantic)]));
        var outputs = training.Heads.Score(batch, Windows.OfPatch).Outputs.view(images.Length, WindowsPerImage);
        return settings.Stage.Loss.Of(outputs.mean([1]), training.Targets(images));
    }

    public void Dispose()
    {
    }

    /// <summary>Of a panorama, the one tile in the middle.</summary>
    private static RgbImage Middle(RgbImage image)
    {
        var (width, height) = (Math.Min(image.Width, Tiles.MaxSide), Math.Min(image.Height, Tiles.MaxSide));
        return Features.WholeCells(image.Crop((image.Width - width) / 2, (image.Height - height) / 2, width, height))
            .Image;
    }

    /// <summary>
    /// How the taps of an image's middle window change when padding takes the place of its surroundings.
    /// </summary>
    private Features ShiftWhenAlone(ResNet backbone, int index)
    {
        const int size = HyperArchitecture.PatchSize, cell = Windows.CellPixels;
        var image = Middle(training.Images.Read(index));
        var corners = Windows.Spaced(image.Height / cell, image.Width / cell).Corners;
        var middle = corners.Count / 2;
        var patch = image.Crop(corners[middle].Left * cell, corners[middle].Top * cell, size, size);
        var (alone, within) = (store!.Read(store.Add(backbone, patch)), store.Read(files[index]));
        return alone with { Taps = [.. alone.Taps.Zip(within.Taps, (tap, all) => tap - all.narrow(0, middle, 1))] };
    }

    private static Features Draw(Features image, SeededRandom random)
    {
        var windows = Windows.Spaced((int)image.Semantic.size(1), (int)image.Semantic.size(2));
        var order = random.Permutation(windows.Corners.Count);
        long[] picks = [.. Enumerable.Range(0, WindowsPerImage).Select(index => (long)order[index % order.Length])];
        var chosen = tensor(picks, device: image.Semantic.device);
        return new Features(
            [.. image.Taps.Select(tap => tap.index_select(0, chosen))],
            (windows with { Corners = [windows.Corners[order[0]]] }).Cut(image.Semantic));
    }
}
