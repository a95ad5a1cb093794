using System.Runtime.InteropServices;
using HyperIqa.Benchmarks;
using HyperIqa.Benchmarks.Speed;

switch (args)
{
    case [] or ["metrics"]:
        return MetricBenchmark.Run() ? 0 : 1;
    case ["speed", .. var rest] when SpeedOptions.Parse(rest) is { } options:
        return SpeedBenchmark.Run(options) ? 0 : 1;

    // The speed benchmark starts these two as processes of their own.
    case [StartUp.LoadOnly, var libtorch]:
        NativeLibrary.Load(libtorch);
        return 0;
    case [PaperPeer.Probe, .. var batches]:
        PaperPeer.RunProbe(batches);
        return 0;

    default:
        Console.Error.WriteLine($"Give metrics, or {SpeedOptions.Usage}");
        return 2;
}
