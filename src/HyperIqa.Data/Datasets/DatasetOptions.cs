namespace HyperIqa.Data.Datasets;

/// <summary>How to find and read a data set. A column is a name, a number from 1, or "none".</summary>
internal sealed record DatasetOptions
{
    /// <summary>Holds a published set, or the images that a table names.</summary>
    public string? DataRoot { get; init; }

    public string? Sheet { get; init; }

    public string? PathColumn { get; init; }

    public string? MosColumn { get; init; }

    public string? ReferenceColumn { get; init; }

    public string? GroupColumn { get; init; }

    public string? TypeColumn { get; init; }

    public string? SplitColumn { get; init; }

    /// <summary>Without it, higher is better unless the column is called DMOS.</summary>
    public bool? HigherIsBetter { get; init; }

    public bool SkipBadRows { get; init; }

    /// <summary>Leaves out the rows whose image is not there.</summary>
    public bool SkipMissing { get; init; }

    /// <summary>Whether anything is set that only a user's table can need.</summary>
    public bool DescribesTable() =>
        (Sheet ?? PathColumn ?? MosColumn ?? ReferenceColumn ?? GroupColumn ?? TypeColumn ?? SplitColumn) is not null;

    /// <summary>Only what a published set can need, whose columns and direction are known.</summary>
    public DatasetOptions WithoutTable() =>
        new() { DataRoot = DataRoot, SkipBadRows = SkipBadRows, SkipMissing = SkipMissing };
}

/// <summary>The arguments of <see cref="DatasetLoader.Load"/> with full paths, for a run to keep as JSON.</summary>
internal sealed record DatasetSource(string NameOrTable, DatasetOptions Options)
{
    public Dataset Load() => DatasetLoader.Load(NameOrTable, Options);
}
