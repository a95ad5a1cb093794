namespace HyperIqa.Benchmarks.Speed;

/// <param name="Tiny">Runs every case once on next to nothing, to try the benchmark. Its figures mean little.</param>
/// <param name="Bfloat16">Scores in bfloat16 even where the processor only emulates it.</param>
/// <param name="Biqa">An installed biqa. By default one is published as the installer would build it.</param>
internal sealed record SpeedOptions(int Threads, bool Tiny = false, bool Bfloat16 = false, string? Biqa = null)
{
    public const string Usage = "speed [--tiny] [--threads N] [--bfloat16] [--biqa FILE]";

    /// <summary>The cases of a ratio take turns this many times, and each figure is a median.</summary>
    public int Rounds => Tiny ? 1 : 3;

    /// <returns>Null for arguments that do not follow <see cref="Usage"/>.</returns>
    public static SpeedOptions? Parse(string[] arguments) => arguments switch
    {
        [] => new SpeedOptions(Environment.ProcessorCount),
        ["--tiny", .. var rest] when Parse(rest) is { } others => others with { Tiny = true },
        ["--bfloat16", .. var rest] when Parse(rest) is { } others => others with { Bfloat16 = true },
        ["--biqa", var file, .. var rest] when File.Exists(file) && Parse(rest) is { } others =>
            others with { Biqa = Path.GetFullPath(file) },
        ["--threads", var text, .. var rest] when int.TryParse(text, out var count) && count > 0
            && Parse(rest) is { } others => others with { Threads = count },
        _ => null,
    };
}
