using System.Text.Json.Serialization;

namespace HyperIqa.Data.Datasets;

/// <summary>How to find and read a data set. A column is a name, a number from 1, or "none".</summary>
internal sealed record DatasetOptions
{
    private const int GuessingRules = 1, CurrentRules = 2;

    public DatasetOptions()
        : this(CurrentRules)
    {
    }

    /// <param name="tableRules">The runs of releases before 0.3 do not record it.</param>
    [JsonConstructor]
    public DatasetOptions(int tableRules = GuessingRules) => TableRules = tableRules;

    /// <summary>The version of the rules by which a table is read. A run keeps those that it started with.</summary>
    public int TableRules { get; private init; }

    /// <summary>Holds a published set, or the images that a table names.</summary>
    public string? DataRoot { get; init; }

    public string? Sheet { get; init; }

    public string? PathColumn { get; init; }

    /// <summary>Several, as in "ann,bo" or "2-9", are raters, whose mean is the score.</summary>
    public string? MosColumn { get; init; }

    /// <summary>Columns that each say how many people gave one grade. The score is the mean vote.</summary>
    public string? CountColumns { get; init; }

    public string? ReferenceColumn { get; init; }

    public string? GroupColumn { get; init; }

    public string? TypeColumn { get; init; }

    public string? SplitColumn { get; init; }

    /// <summary>With it, an image may have a row for each rater, and its score is their mean.</summary>
    public string? RaterColumn { get; init; }

    /// <summary>Without it, higher is better unless the column is called DMOS.</summary>
    public bool? HigherIsBetter { get; init; }

    /// <summary>Leaves out the rows that cannot be read, and the outliers unless they are to be kept.</summary>
    public bool SkipBadRows { get; init; }

    /// <summary>Takes a score that lies far outside the rest as it stands.</summary>
    public bool KeepOutliers { get; init; }

    /// <summary>Leaves out the rows whose image is not there.</summary>
    public bool SkipMissing { get; init; }

    /// <summary>Whether anything is set that only a user's table can need.</summary>
    public bool DescribesTable() =>
        Sheet is not null || NamesImageColumns() || RaterColumn is not (null or "none");

    /// <summary>Whether a column is named that only a table with a row for each image or rating has.</summary>
    public bool NamesImageColumns() =>
        (PathColumn ?? MosColumn ?? CountColumns ?? ReferenceColumn ?? GroupColumn ?? TypeColumn ?? SplitColumn)
        is not null;

    /// <summary>Whether a table that can be read in two ways is read in the likelier one.</summary>
    public bool Guesses() => TableRules == GuessingRules && CountColumns is null;

    /// <summary>Only what a published set can need, whose columns and direction are known.</summary>
    public DatasetOptions WithoutTable() =>
        new(TableRules) { DataRoot = DataRoot, SkipBadRows = SkipBadRows, SkipMissing = SkipMissing };

    /// <summary>Reads a table as biqa 0.1 did, which knew neither raters nor outliers, for its runs to go on.</summary>
    public DatasetOptions AsFirstRelease() =>
        this with { RaterColumn = "none", KeepOutliers = true, TableRules = GuessingRules };

    /// <summary>Reads a table by the rules that a run was started with, so that it keeps its scores.</summary>
    /// <param name="saved">The run's source. Null for a new run.</param>
    public DatasetOptions WithRulesOf(DatasetSource? saved) =>
        this with { TableRules = saved?.Options.TableRules ?? CurrentRules };
}

/// <summary>The arguments of <see cref="DatasetLoader.Load"/> with full paths, for a run to keep as JSON.</summary>
internal sealed record DatasetSource(string NameOrTable, DatasetOptions Options)
{
    public Dataset Load() => DatasetLoader.Load(NameOrTable, Options);
}
