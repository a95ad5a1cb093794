using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using System.Text;
using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Methods;
using HyperIqa.Tests;
using Dp = System.Runtime.Intrinsics.Arm.Dp;

namespace HyperIqa.Benchmarks.Speed;

/// <summary>Measures biqa beside its peers and its last release, by the clock. It wants an idle machine.</summary>
internal static class SpeedBenchmark
{
    /// <summary>
    /// Whether one instruction multiplies and adds bytes: AVX-VNNI, AVX-512 VNNI, or Arm's dot product.
    /// </summary>
    public static bool HasVnni =>
        AvxVnni.IsSupported || Dp.IsSupported || (Avx512F.IsSupported && (X86Base.CpuId(7, 0).Ecx & (1 << 11)) != 0);

    /// <returns>Whether every target is met.</returns>
    public static bool Run(SpeedOptions options)
    {
        var clock = Stopwatch.StartNew();
        Console.WriteLine(
            $"{Processor()}, {options.Threads} of {Environment.ProcessorCount} threads, "
            + $"{(HasVnni ? "with" : "no")} VNNI, "
            + $"{RuntimeInformation.OSDescription}, {RuntimeInformation.FrameworkDescription}");

        using var folder = new TempFolder();
        var tool = new Lazy<Tool>(() => new Tool(options.Biqa ?? Tool.Publish(), options.Threads));
        var photos = new Photos(folder);
        var report = new Report(judges: !options.Tiny);

        // The library is timed as a user's program has it, so before this process is tuned.
        if (options.Parts.Contains(SpeedOptions.Services) && options.Python is not null)
            ServiceTimes.Measure(options, photos, report);
        ProcessTuning.Apply();
        var compute = Compute.Start(new ComputeOptions("cpu", Threads: options.Threads));
        if (options.Parts.Contains(SpeedOptions.StartUp))
            StartUp.Measure(options, tool.Value, photos, report);
        if (options.Parts.Contains(SpeedOptions.Folder))
            FolderRates.Measure(options, tool.Value, photos, report);
        if (options.Parts.Contains(SpeedOptions.Large))
            LargePhotos.Measure(options, tool.Value, photos, compute, report);
        if (options.Parts.Contains(SpeedOptions.Archives))
            Archives.Measure(options, tool.Value, photos, report);
        if (options.Parts.Contains(SpeedOptions.Training))
        {
            string[] settings = options.Tiny ? ["crops.batch=1"] : [];
            TrainingRates.Measure("finetune", settings, photos.Small(4), options.Rounds, compute, report);
            TrainingRates.MeasureLoader(photos.Small(4), report);
        }
        Console.WriteLine($"\nThe benchmark took {clock.Elapsed.TotalSeconds:0} s.");
        return report.AllMet;
    }

    private static string Processor()
    {
        if (!X86Base.IsSupported)
            return RuntimeInformation.ProcessArchitecture.ToString();
        var words = Enumerable.Range(unchecked((int)0x80000002), 3).Select(leaf => X86Base.CpuId(leaf, 0))
            .SelectMany(part => new[] { part.Eax, part.Ebx, part.Ecx, part.Edx });
        var name = Encoding.ASCII.GetString([.. words.SelectMany(BitConverter.GetBytes)]).Trim('\0', ' ');
        return $"{name} ({(Avx512F.IsSupported ? "AVX-512" : Avx2.IsSupported ? "AVX2" : "no AVX2")})";
    }
}
