namespace HyperIqa.Cli.Output.Scores;

/// <summary>The formats of <c>biqa predict</c>: those of every command, and two of its own.</summary>
internal enum RowFormat
{
    Table,
    Csv,
    Json,
    Jsonl,
    Tsv,
    Paths,
}

/// <summary>A format, and the columns that it has besides the path, the score and the error.</summary>
internal sealed record RowLayout(RowFormat Format)
{
    public const string OtherScorePrefix = "score_";

    public bool HasDeviations { get; init; }

    /// <summary>The columns of the models after the first.</summary>
    public IReadOnlyList<string> OtherScores { get; init; } = [];

    public bool HasFaults { get; init; }

    /// <summary>The faults whose strengths are written.</summary>
    public IReadOnlyList<string> Strengths { get; init; } = [];

    public bool HasDuplicates { get; init; }

    /// <summary>For <see cref="RowFormat.Paths"/>: whether each ends with NUL, and not with a line break.</summary>
    public bool EndsWithNul { get; init; }

    /// <summary>For a table with faults: what paths are padded to, so that the columns after them line up.</summary>
    public int PathWidth { get; init; }

    /// <summary>The columns of CSV and TSV.</summary>
    public IEnumerable<string> Columns =>
    [
        "path", "score", "error",
        .. HasDeviations ? ["deviation"] : Array.Empty<string>(),
        .. HasFaults ? ["faults", "width", "height"] : Array.Empty<string>(),
        .. OtherScores,
        .. Strengths,
        .. HasDuplicates ? ["duplicate_of"] : Array.Empty<string>(),
    ];
}
