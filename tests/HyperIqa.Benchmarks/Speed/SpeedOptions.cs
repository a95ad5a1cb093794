using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Benchmarks.Speed;

/// <param name="Tiny">Runs every case once on next to nothing, to try the benchmark. Its figures mean little.</param>
/// <param name="Biqa">An installed biqa. By default one is published as the installer would build it.</param>
/// <param name="Previous">An installed biqa of the last release, which scores with its own built-in model.</param>
/// <param name="Model">A kernel model with a fast form.</param>
internal sealed record SpeedOptions(
    int Threads, bool Tiny = false, string? Biqa = null, string? Previous = null, string Model = ShippedModels.Builtin)
{
    public const string StartUp = "start-up", Folder = "folder", Large = "large", Training = "training";
    public const string Services = "services", Archives = "archives";

    public const string Usage = "speed [--tiny] [--threads N] [--biqa FILE] [--previous FILE] [--model FILE] "
        + $"[--python FILE] [--only {StartUp},{Folder},{Large},{Archives},{Services},{Training}]";

    private static readonly string[] AllParts = [StartUp, Folder, Large, Archives, Services, Training];

    /// <summary>Which parts of the benchmark run.</summary>
    public string[] Parts { get; private init; } = AllParts;

    /// <summary>A Python that has biqa's wheel installed. Without one, Python and HTTP are not measured.</summary>
    public string? Python { get; private init; }

    public Tool? PreviousTool => Previous is null ? null : new Tool(Previous, Threads);

    /// <summary>The cases of a ratio take turns this many times, and each figure is a median.</summary>
    public int Rounds => Tiny ? 1 : 3;

    /// <summary>As <see cref="Rounds"/>, for the times of whole processes, which are short and vary more.</summary>
    public int ProcessRounds => Tiny ? 1 : 7;

    /// <returns>Null for arguments that do not follow <see cref="Usage"/>.</returns>
    public static SpeedOptions? Parse(string[] arguments) => arguments switch
    {
        [] => new SpeedOptions(Environment.ProcessorCount),
        ["--tiny", .. var rest] when Parse(rest) is { } others => others with { Tiny = true },
        ["--previous", var file, .. var rest] when File.Exists(file) && Parse(rest) is { } others =>
            others with { Previous = Path.GetFullPath(file) },
        ["--model", var file, .. var rest] when File.Exists(file) && Parse(rest) is { } others =>
            others with { Model = Path.GetFullPath(file) },
        ["--python", var file, .. var rest] when File.Exists(file) && Parse(rest) is { } others =>
            others with { Python = Path.GetFullPath(file) },
        ["--biqa", var file, .. var rest] when File.Exists(file) && Parse(rest) is { } others =>
            others with { Biqa = Path.GetFullPath(file) },
        ["--only", var list, .. var rest] when list.Split(',').All(AllParts.Contains) && Parse(rest) is { } others =>
            others with { Parts = list.Split(',') },
        ["--threads", var text, .. var rest] when int.TryParse(text, out var count) && count > 0
            && Parse(rest) is { } others => others with { Threads = count },
        _ => null,
    };
}
