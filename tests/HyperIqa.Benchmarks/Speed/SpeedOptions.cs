using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Benchmarks.Speed;

/// <param name="Tiny">Runs every case once on next to nothing, to try the benchmark. Its figures mean little.</param>
/// <param name="Biqa">An installed biqa. By default one is published as the installer would build it.</param>
/// <param name="Previous">An installed biqa of version 0.1, to compare with.</param>
/// <param name="Model">An int8 model.</param>
internal sealed record SpeedOptions(
    int Threads, bool Tiny = false, string? Biqa = null, string? Previous = null, string Model = ModelFile.Builtin)
{
    public const string Usage = "speed [--tiny] [--threads N] [--biqa FILE] [--previous FILE] [--model FILE]";

    /// <summary>The cases of a ratio take turns this many times, and each figure is a median.</summary>
    public int Rounds => Tiny ? 1 : 3;

    /// <returns>Null for arguments that do not follow <see cref="Usage"/>.</returns>
    public static SpeedOptions? Parse(string[] arguments) => arguments switch
    {
        [] => new SpeedOptions(Environment.ProcessorCount),
        ["--tiny", .. var rest] when Parse(rest) is { } others => others with { Tiny = true },
        ["--previous", var file, .. var rest] when File.Exists(file) && Parse(rest) is { } others =>
            others with { Previous = Path.GetFullPath(file) },
        ["--model", var file, .. var rest] when File.Exists(file) && Parse(rest) is { } others =>
            others with { Model = Path.GetFullPath(file) },
        ["--biqa", var file, .. var rest] when File.Exists(file) && Parse(rest) is { } others =>
            others with { Biqa = Path.GetFullPath(file) },
        ["--threads", var text, .. var rest] when int.TryParse(text, out var count) && count > 0
            && Parse(rest) is { } others => others with { Threads = count },
        _ => null,
    };
}
