using System.Diagnostics;
using HyperIqa.Tests;

namespace HyperIqa.Benchmarks.Speed;

/// <param name="Lines">Of standard output, each with the second at which it came.</param>
/// <param name="Megabytes">The peak of resident memory.</param>
internal sealed record Outcome(
    int ExitCode, double Seconds, double Megabytes, IReadOnlyList<(double At, string Text)> Lines, string Errors)
{
    /// <summary>Photos a second once each worker has done its first, which leaves out start-up.</summary>
    public double Rate(int workers) => (Lines.Count - workers) / (Lines[^1].At - Lines[workers - 1].At);

    public Outcome Succeeded() => ExitCode == 0 ? this : throw new InvalidOperationException(
        $"A process exited with {ExitCode}:\n{string.Join('\n', Lines.Select(line => line.Text))}\n{Errors}");
}

/// <summary>Runs biqa, and other programs, as processes.</summary>
internal sealed class Tool(string biqa, int threads)
{
    private static readonly TimeSpan MemoryInterval = TimeSpan.FromMilliseconds(20);

    /// <summary>Builds biqa as its package holds it: compiled ahead of time, for this platform.</summary>
    public static string Publish()
    {
        var folder = Path.Combine(Repository.Root, "artifacts", "speed");
        Console.WriteLine($"Publishing biqa to {folder}");
        Run(
            "dotnet", "publish", Path.Combine(Repository.Root, "src", "HyperIqa.Cli"), "--use-current-runtime",
            "--no-self-contained", "-p:PublishReadyToRun=true", "-p:RunAnalyzers=false", "-maxCpuCount:1",
            "--artifacts-path", folder, "--output", Path.Combine(folder, "tool")).Succeeded();
        return Path.Combine(folder, "tool", OperatingSystem.IsWindows() ? "biqa.exe" : "biqa");
    }

    public static Outcome RunSelf(params string[] arguments) => Run(
        Path.Combine(AppContext.BaseDirectory, $"HyperIqa.Benchmarks{(OperatingSystem.IsWindows() ? ".exe" : "")}"),
        arguments);

    public Outcome Help() => Run(biqa, "--help").Succeeded();

    /// <param name="photos">A file or a folder.</param>
    public Outcome Predict(string photos, string model, params string[] flags)
    {
        string[] compute = ["--device", "cpu", "--model", model, "--threads", $"{threads}"];
        return Run(biqa, ["predict", photos, "--format", "jsonl", .. compute, .. flags]).Succeeded();
    }

    private static Outcome Run(string program, params string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        var lines = new List<(double, string)>();
        process.OutputDataReceived += (_, line) =>
        {
            if (line.Data is not null)
                lines.Add((clock.Elapsed.TotalSeconds, line.Data));
        };
        process.BeginOutputReadLine();
        var errors = process.StandardError.ReadToEndAsync();
        long peak = 0;
        while (!process.WaitForExit(MemoryInterval))
            peak = Math.Max(peak, PeakSoFar(process));
        var seconds = clock.Elapsed.TotalSeconds;
        process.WaitForExit();
        return new Outcome(process.ExitCode, seconds, peak / 1e6, lines, errors.Result);
    }

    // The system forgets the peak when a process ends, so it is asked all along.
    private static long PeakSoFar(Process process)
    {
        try
        {
            process.Refresh();
            return Math.Max(process.PeakWorkingSet64, process.WorkingSet64);
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }
}
