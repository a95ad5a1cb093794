namespace HyperIqa.Data.Datasets;

/// <summary>How to find and read a data set. A column is a name, a number from 1, or "none".</summary>
internal sealed record DatasetOptions
{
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

    /// <summary>The codes for "not rated", with commas between. "none" says that there is no other.</summary>
    public string? Unrated { get; init; }

    /// <summary>Whether a split may part near copies. A loaded data set always says.</summary>
    public bool? IgnoreNearCopies { get; init; }

    /// <summary>Leaves out the rows whose image is not there.</summary>
    public bool SkipMissing { get; init; }

    /// <summary>Whether anything is set that only a user's table can need.</summary>
    public bool DescribesTable() =>
        Sheet is not null || NamesImageColumns() || RaterColumn is not (null or "none")
        || Unrated is not (null or "none");

    /// <summary>Whether a column is named that only a table with a row for each image or rating has.</summary>
    public bool NamesImageColumns() =>
        (PathColumn ?? MosColumn ?? CountColumns ?? ReferenceColumn ?? GroupColumn ?? TypeColumn ?? SplitColumn)
        is not null;

    /// <summary>Only what a published set can need, whose columns and direction are known.</summary>
    public DatasetOptions WithoutTable() => new()
    {
        DataRoot = DataRoot,
        SkipBadRows = SkipBadRows,
        SkipMissing = SkipMissing,
        IgnoreNearCopies = IgnoreNearCopies,
    };
}

/// <summary>The arguments of <see cref="DatasetLoader.Load"/> with full paths, for a run to keep as JSON.</summary>
internal sealed record DatasetSource(string NameOrTable, DatasetOptions Options)
{
    /// <param name="note">Hears what was assumed or left out.</param>
    public Dataset Load(Action<string>? note = null)
    {
        var dataset = DatasetLoader.Load(NameOrTable, Options);
        foreach (var text in dataset.Notes)
            note?.Invoke($"note: {text}");
        return dataset;
    }

    /// <summary>For a run that goes on: the choices that the user does not repeat stay as the run had them.</summary>
    public DatasetSource Continuing(DatasetSource? saved) => saved is null ? this : this with
    {
        Options = Options with
        {
            RaterColumn = Options.RaterColumn ?? saved.Options.RaterColumn,
            KeepOutliers = Options.KeepOutliers || saved.Options.KeepOutliers,
            Unrated = Options.Unrated ?? saved.Options.Unrated,
            IgnoreNearCopies = Options.IgnoreNearCopies == true || saved.Options.IgnoreNearCopies == true,
        },
    };
}
