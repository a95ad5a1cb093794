using HyperIqa.Benchmarks;
using HyperIqa.Benchmarks.Speed;

switch (args)
{
    case [] or ["metrics"]:
        return MetricBenchmark.Run() ? 0 : 1;
    case ["speed", .. var rest] when SpeedOptions.Parse(rest) is { } options:
        return SpeedBenchmark.Run(options) ? 0 : 1;

    // The speed benchmark starts this as a process of its own.
    case [PaperPeer.Probe, .. var batches]:
        PaperPeer.RunProbe(batches);
        return 0;

    default:
        Console.Error.WriteLine($"Give metrics, or {SpeedOptions.Usage}");
        return 2;
}
