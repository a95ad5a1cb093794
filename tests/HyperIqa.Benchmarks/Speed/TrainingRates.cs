using System.Diagnostics;
using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Experiments;
using HyperIqa.Core.Methods.Hyper;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Scoring.Backbones.ResNet;
using static TorchSharp.torch;

namespace HyperIqa.Benchmarks.Speed;

/// <summary>
/// The real training loop on the finetune recipe's crops. After each of its steps, the same backbone with the same
/// layers frozen goes forward and backward alone, on a ready tensor. The weights are random, so nothing is downloaded.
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

    private TrainingRates(int batch, int frozen, int steps, Compute compute)
    {
        var layout = ResNetLayout.ResNet50;
        parameters = new Parameters(compute.Device);
        parameters.Load(Backbone.Random(layout, seed: 0).Tensors);
        foreach (var name in parameters.Names)
            parameters[name].requires_grad = ResNetLayout.Learns(name, frozen);
        backbone = new TorchResNet(layout, parameters, "", compute);
        input = RandomTensors.Uniform(0, "crops", [batch, CropPeer.Side, CropPeer.Side, 3], 2).to(compute.Type);
        this.steps = steps;
    }

    public static void Measure(SpeedOptions options, Photos photos, string run, Compute compute, Report report)
    {
        string[] overrides = ["network.pretrained=false", "crops.patches_per_image=64"];
        var recipe = MethodTable.LoadRecipe("finetune", options.Tiny ? [.. overrides, "crops.batch=1"] : overrides);
        var crops = HyperSettings.Read(recipe).Crops;
        var batch = crops.Stage.Batch;
        Report.Section($"Training: the finetune recipe's crops, in batches of {batch} ({compute})");

        RatedImage[] rows =
            [.. photos.Small(options.Tiny ? 2 : 4).Select((path, index) => new RatedImage(path, path, 20 * index))];
        using var rates = new TrainingRates(batch, crops.Frozen, steps: 1 + options.Rounds, compute);
        try
        {
            Trainer.Train(new TrainingJob(
                MethodTable.Of(recipe), recipe, new Dataset("samples", rows, HigherIsBetter: true), "all", Seed: 0,
                new RunFolder(run), compute, rates, CancellationToken.None));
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

    void IProgressListener.Note(string text)
    {
    }

    void IProgressListener.Report(string activity, int done, int total, double? loss)
    {
        if (activity != Stage)
            return;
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

    private void BareStep()
    {
        using var scope = NewDisposeScope();
        backbone.RunStandardised(input).mean().backward();
    }
}
