using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Training;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Backbones.ResNet;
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
    private TrainingFeatures? features;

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
        features = new TrainingFeatures(training);
        var summaries = training.Gather(
            "features", training.Images.Count, row => Standardisation.Summarise(features.OfRow(row)));
        if (!resumed && (training.Settings.Crops.Epochs == 0 || settings.Ridge > 0))
            Standardisation.Fit(training.Parameters, summaries);
        if (!resumed && settings.Ridge > 0)
            new RidgeStart(training, features).Fit(summaries);
    }

    /// <summary>
    /// The hyper network is nearly all of the cost, so one window of each image generates the weights for all.
    /// </summary>
    public Tensor Loss(int step)
    {
        var images = Order.Batch(step);
        var random = SeededRandom.For(job.Seed, "windows.choice", step);
        var drawn = Array.ConvertAll(images, image => Draw(features!.OfRow(image), random));
        var batch = new Features(
            [.. Enumerable.Range(0, 4).Select(tap => cat([.. drawn.Select(image => image.Taps[tap])]))],
            cat([.. drawn.Select(image => image.Semantic)]));
        var outputs = training.Score(batch).view(images.Length, WindowsPerImage);
        return training.Loss(settings.Stage.Loss, outputs.mean([1]), images);
    }

    public void Dispose() => features?.Dispose();

    private static Features Draw(Features image, SeededRandom random)
    {
        var windows = Windows.EvenlySpaced((int)image.Semantic.size(1), (int)image.Semantic.size(2));
        var order = random.Permutation(windows.Corners.Count);
        long[] picks = [.. Enumerable.Range(0, WindowsPerImage).Select(index => (long)order[index % order.Length])];
        var chosen = tensor(picks, device: image.Semantic.device);
        return new Features(
            [.. image.Taps.Select(tap => tap.index_select(0, chosen))],
            (windows with { Corners = [windows.Corners[order[0]]] }).Cut(image.Semantic));
    }
}
