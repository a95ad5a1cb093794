using HyperIqa.Benchmarks;
using HyperIqa.Benchmarks.Speed;
using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Methods;

switch (args)
{
    case [] or ["metrics"]:
        return MetricBenchmark.Run() ? 0 : 1;
    case ["speed", .. var rest] when SpeedOptions.Parse(rest) is { } options:
        return SpeedBenchmark.Run(options) ? 0 : 1;

    // scripts/check-gpu.sh runs this where there is no clone.
    case ["training", var device, var folder, var count, .. var settings] when int.TryParse(count, out var steps):
        ProcessTuning.Apply();
        var compute = Compute.Start(new ComputeOptions(device));
        string[] images = [.. Directory.GetFiles(folder).Order(StringComparer.Ordinal)];
        var report = new Report(judges: true);
        TrainingRates.MeasureLoader(images, report);
        TrainingRates.Measure("paper", settings, images, steps, compute, report);
        return 0;

    // The speed benchmark starts this as a process of its own.
    case [PaperPeer.Probe, .. var batches]:
        PaperPeer.RunProbe(batches);
        return 0;

    default:
        Console.Error.WriteLine($"Give metrics, training DEVICE IMAGES STEPS [KEY=VALUE]..., or {SpeedOptions.Usage}");
        return 2;
}
