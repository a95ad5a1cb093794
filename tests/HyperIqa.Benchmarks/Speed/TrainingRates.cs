using System.Diagnostics;
using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Experiments;
using HyperIqa.Core.Methods.Hyper;
using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Tests;
using static TorchSharp.torch;

namespace HyperIqa.Benchmarks.Speed;

/// <summary>
/// The real training loop on a recipe's crops. After each of its steps, the same backbone with the same layers frozen
/// goes forward and backward alone, on a ready tensor. The weights are random, so nothing is downloaded.
/// </summary>
internal sealed class TrainingRates : IProgressListener, IDisposable
{
    private const string Stage = "crops";

    private readonly Parameters parameters;
    private readonly TorchResNet backbone;
    private readonly Tensor input;
    private readonly int steps;
    private readonly Stopwatch clock = new();
    private readonly List<(double Whole, double Bare)> seconds = [];

    private TrainingRates(HyperSettings settings, int steps, Compute compute)
    {
        var (layout, crops) = (settings.Backbone.Random!, settings.Crops);
        parameters = new Parameters(compute.Device);
        parameters.Load(Backbone.Random(layout, seed: 0).Tensors);
        foreach (var name in parameters.Names)
            parameters[name].requires_grad = ResNetLayout.Learns(name, crops.Frozen);
        backbone = new TorchResNet(layout, parameters, "", compute, crops.LearnBatchNorm);
        input = RandomTensors.Uniform(0, "crops", [crops.Stage.Batch, CropPeer.Side, CropPeer.Side, 3], 2)
            .to(compute.Device);
        this.steps = steps;
    }

    /// <param name="settings">Changes to the recipe, each as KEY=VALUE.</param>
    public static void Measure(
        string name, string[] settings, string[] images, int steps, Compute compute, Report report)
    {
        var batch = HyperSettings.Read(MethodTable.LoadRecipe(name, settings)).Crops.Stage.Batch;

        // Every batch is full, and there are enough of them.
        var recipe = MethodTable.LoadRecipe(
            name, [.. settings, "network.pretrained=false", $"crops.patches_per_image={batch}", "crops.epochs=1000"]);
        Report.Section($"Training: the {name} recipe's crops, in batches of {batch} ({compute})");

        using var folder = new TempFolder();
        using var rates = new TrainingRates(HyperSettings.Read(recipe), 1 + steps, compute);
        try
        {
            Trainer.Train(Job(recipe, images, folder["run"], compute, rates));
        }
        catch (OperationCanceledException)
        {
            // Enough steps have been timed.
        }

        // The first step allocates and compiles.
        var whole = batch / rates.seconds.Skip(1).Select(step => step.Whole).Median();
        var bare = batch / rates.seconds.Skip(1).Select(step => step.Bare).Median();
        Report.Figure("biqa train", whole, "crops/s");
        Report.Figure("bare backbone, forward and backward", bare, "crops/s");
        report.AtLeast("training, against the bare backbone", 100 * whole / bare, "%", 85);
    }

    /// <summary>The paper's loader alone, on one thread: with every image decoded anew, and as a GPU is fed.</summary>
    public static void MeasureLoader(string[] images, Report report)
    {
        var recipe = MethodTable.LoadRecipe("paper");
        var settings = HyperSettings.Read(recipe);
        var batch = settings.Crops.Stage.Batch;
        var job = Job(recipe, images, "unused", new Compute(CPU, ScalarType.Float32, Threads: 1), progress: null!);
        var sized = new TrainingImages(job, new(Sampling.Crops, settings.ShortSide));
        double Rate(long cacheBytes, int cropsPerImage)
        {
            var order = new EpochOrder(images.Length * cropsPerImage, batch, seed: 0, "crops");
            var loader = new CropLoader(sized, order, seed: 0, cacheBytes);
            var start = Environment.CpuUsage.TotalTime;
            for (var step = 0; step < order.StepsPerEpoch; step++)
                loader.Batch(step, threads: 1);
            return images.Length * cropsPerImage / (Environment.CpuUsage.TotalTime - start).TotalSeconds;
        }

        Report.Section("The paper's loader, by the processor's time");
        Report.Figure("with no image kept in memory", Rate(cacheBytes: 0, cropsPerImage: 10), "crops/s");
        var crops = settings.Crops.Epochs * settings.Crops.PatchesPerImage;
        report.AtLeast("over a whole training, with all kept", Rate(long.MaxValue, crops), "crops/s", 1000);
    }

    void IProgressListener.Note(string text)
    {
    }

    void IProgressListener.Report(string activity, int done, int total, double? loss)
    {
        if (activity != Stage)
            return;
        WaitForDevice();
        if (done > 0)
            seconds.Add((clock.Elapsed.TotalSeconds, Timing.Seconds(BareStep)));
        if (done == steps)
            throw new OperationCanceledException();
        clock.Restart();
    }

    public void Dispose()
    {
        input.Dispose();
        backbone.Dispose();
        parameters.Dispose();
    }

    private static TrainingJob Job(
        Recipe recipe, string[] images, string run, Compute compute, IProgressListener progress)
    {
        var rows = new Dataset("samples", [.. images.Select((path, index) => new RatedImage(path, path, index))], true);
        return new(MethodTable.Of(recipe), recipe, rows, "all", Seed: 0, new(run), compute, progress, default);
    }

    private void BareStep()
    {
        using var scope = NewDisposeScope();
        backbone.RunStandardised(input).mean().backward();
        WaitForDevice();
    }

    /// <summary>A GPU works through a queue, and copying a value back waits for all of it.</summary>
    private void WaitForDevice()
    {
        using var scope = NewDisposeScope();
        ones(1, device: input.device).ToFloats();
    }
}
