using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Networks;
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

    /// <summary>Each image's <see cref="KernelRegression.Quality"/>, which no step changes.</summary>
    private float[]? terms;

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
        using var backbone = new FrozenBackbone(
            FrozenBackbone.Snapshot(architecture.Backbone, training.Parameters, HyperArchitecture.BackbonePrefix),
            architecture.Pooling,
            job.Compute);

        // A backbone that this run has trained is of no use to other runs.
        store = first
            ? FeatureStore.Shared(backbone)
            : FeatureStore.Within(Path.Combine(job.Run.Scratch, "features"), backbone);
        job.Progress.Note($"Features are kept in {store.Folder}, at 1 to 2 MB an image.");
        var summaries = training.Summarise("features", files.Length, index =>
            store.Read(files[index] = store.Add(WindowFit.Middle(training.Images.Read(index)))));
        if (!resumed && (first || settings.Ridge > 0))
            Standardisation.Fit(training.Parameters, summaries);
        if (!resumed && settings.Ridge > 0)
            new WindowFit(training,  store, files).Fit(summaries);
        terms = KernelRegression.Quality(architecture, training.Parameters, summaries)?.ToFloats();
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
        var term = terms is null
            ? null
            : Tensors.From([.. images.Select(image => terms[image])], images.Length).to(job.Compute.Device);
        var outputs = training.Heads.Score(batch, Windows.OfPatch, term).Outputs.view(images.Length, WindowsPerImage);
        return training.Loss(settings.Stage.Loss, outputs.mean([1]), images);
    }

    public void Dispose()
    {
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
