using HyperIqa.Core.FullReference;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Methods;
using HyperIqa.Tests;

namespace HyperIqa.Benchmarks;

/// <summary>What the full-reference metrics cost, beside one pass of a small network over the same image.</summary>
internal static class MetricBenchmark
{
    private const double MostPasses = 2.5;

    /// <returns>Whether the six agents keep within their allowance.</returns>
    public static bool Run()
    {
        ProcessTuning.Apply();
        Libtorch.Load();
        Compute.UseThreads(1);
        var original = ImageReader.Read(Repository.Sample("coffee.png")).Crop(0, 0, 512, 384);
        var distorted = ImageReader.Read(ImageWriter.Jpeg(original, quality: 20), "the JPEG");
        using var scorer = new Scorer(TinyModel.Create(), TinyModel.Cpu, new ScoringOptions { NativeSize = true });
        using var prepared = new PreparedReference(original, Metrics.Agents);

        Action Pair(IReadOnlyList<Metric> metrics) => () =>
        {
            using var reference = new PreparedReference(original, metrics);
            reference.Compare(distorted);
        };

        (string Name, Action Job)[] cases =
        [
            ("ResNet-18, float32, windows", () => scorer.Score(distorted)),
            ("six agents, a pair", Pair(Metrics.Agents)),
            ("six agents, a further image", () => prepared.Compare(distorted)),
            .. Metrics.All.Select(metric => ($"{metric.Name}, a pair", Pair([metric]))),
        ];
        var times = CpuTimer.Interleave([.. cases.Select(one => one.Job)]);

        Console.WriteLine($"{original.Width}x{original.Height}, one thread, median processor time of interleaved runs");
        foreach (var ((name, _), time) in cases.Zip(times))
            Console.WriteLine($"{name,-30}{time,7:0.0} ms{time / times[0],7:0.00} passes");
        var isWithin = times[1] <= MostPasses * times[0];
        Console.WriteLine($"The six agents take {(isWithin ? "at most" : "MORE than")} {MostPasses} passes.");
        return isWithin;
    }
}
