using System.CommandLine;
using HyperIqa.Cli.Output;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Datasets.Published;

namespace HyperIqa.Cli.Options;

/// <summary>The options with which a command finds and reads a data set.</summary>
internal sealed class DatasetOptionSet
{
    public const string Noun = "data set";

    private readonly Option<string[]> dataset = RepeatedOption.Text("--dataset", "NAME|TABLE", Choices);

    private readonly Option<string[]> dataRoot = RepeatedOption.Text(
        "--data-root",
        "DIR",
        "Holds the data set (default: $BIQA_DATA, then ./data), or a table's images (default: the table's folder).");

    private readonly Option<string[]> sheet =
        RepeatedOption.Text("--sheet", "NAME", "The sheet to read, in a workbook of several.");

    private readonly Option<string[]> path = Column("path", "The column of images, by name or by number from 1.");
    private readonly Option<string[]> mos = Column("mos", "The column of scores, or the raters' columns: 2-9 or a,b.");
    private readonly Option<string[]> reference = Column("reference", "The column of undistorted originals, or none.");
    private readonly Option<string[]> group = Column("group", "The column of groups that splits keep whole, or none.");
    private readonly Option<string[]> type = Column("type", "The column of distortion types, or none.");
    private readonly Option<string[]> split = Column("split", "The column of train, validation and test, or none.");
    private readonly Option<string[]> rater = Column("rater", "The column of raters, whose rows are averaged.");

    private readonly Option<string[]> counts = RepeatedOption.Text(
        "--count-columns", "LIST", "Columns that each say how many people gave one grade: 2-6 or a,b.");

    private readonly Option<bool> lowerIsBetter =
        Flag("--lower-is-better", "Lower scores in the table are better. The default for a column named DMOS.");

    private readonly Option<bool> higherIsBetter = Flag("--higher-is-better", "The default for any other column.");
    private readonly Option<bool> skipBadRows = Flag("--skip-bad-rows", "List bad rows and go on without them.");
    private readonly Option<bool> skipMissing = Flag("--skip-missing", "Leave out the rows whose image is missing.");

    private readonly Option<bool> keepOutliers =
        Flag("--keep-outliers", "Keep a score that is far outside the rest. --skip-bad-rows leaves it out.");

    public static string Choices => $"A CSV, TSV or Excel table of images and scores, or one of {PublishedSets.Names}.";

    private Option[] ReadingOptions =>
    [
        dataRoot, sheet, path, mos, counts, reference, group, type, split, rater,
        lowerIsBetter, higherIsBetter, skipBadRows, skipMissing, keepOutliers,
    ];

    /// <summary>Loads a data set, and prints what was assumed or left out.</summary>
    /// <param name="asFirstRelease">Whether it is for a run that biqa 0.1 started.</param>
    public static Dataset Load(DatasetSource source, bool asFirstRelease = false)
    {
        var loaded = (asFirstRelease ? source with { Options = source.Options.AsFirstRelease() } : source).Load();
        foreach (var note in loaded.Notes)
            Messages.Note($"note: {note}");
        return loaded;
    }

    /// <param name="several">What help says of repeating --dataset.</param>
    public void AddTo(Command command, string several)
    {
        dataset.Description += $" {several}";
        command.Add(dataset);
        AddReadingOptionsTo(command);
    }

    /// <summary>All but --dataset, for a command that takes the data set as its argument.</summary>
    public void AddReadingOptionsTo(Command command)
    {
        foreach (var option in ReadingOptions)
            command.Add(option);
    }

    /// <summary>The value of --dataset, or null.</summary>
    public string? Name(ParseResult parsed) => Pick(parsed, dataset, 0, 1);

    /// <summary>Every value of --dataset.</summary>
    public string[] Names(ParseResult parsed) => parsed.GetValue(dataset) ?? [];

    public bool SkipsBadRows(ParseResult parsed) => parsed.GetValue(skipBadRows);

    /// <summary>Whether the command line has any of these options.</summary>
    public bool AnyGiven(ParseResult parsed) =>
        ReadingOptions.Append(dataset).Any(option => parsed.GetResult(option) is { Implicit: false });

    /// <summary>For one of <paramref name="count"/> data sets.</summary>
    public DatasetOptions Options(ParseResult parsed, int index = 0, int count = 1) => new()
    {
        DataRoot = Pick(parsed, dataRoot, index, count),
        Sheet = Pick(parsed, sheet, index, count),
        PathColumn = Pick(parsed, path, index, count),
        MosColumn = Pick(parsed, mos, index, count),
        CountColumns = Pick(parsed, counts, index, count),
        ReferenceColumn = Pick(parsed, reference, index, count),
        GroupColumn = Pick(parsed, group, index, count),
        TypeColumn = Pick(parsed, type, index, count),
        SplitColumn = Pick(parsed, split, index, count),
        RaterColumn = Pick(parsed, rater, index, count),
        HigherIsBetter = RepeatedOption.PickFlag(parsed, higherIsBetter, lowerIsBetter, index, count, Noun),
        SkipBadRows = SkipsBadRows(parsed),
        KeepOutliers = parsed.GetValue(keepOutliers),
        SkipMissing = parsed.GetValue(skipMissing),
    };

    /// <param name="fallbackName">The data set to load without --dataset.</param>
    /// <param name="saved">The source of the run that is going on, if one is.</param>
    public Dataset Load(
        ParseResult parsed, string fallbackName, bool asFirstRelease = false, DatasetSource? saved = null) =>
        Load(new DatasetSource(Name(parsed) ?? fallbackName, Options(parsed).WithRulesOf(saved)), asFirstRelease);

    /// <summary>Each --dataset in order. Beside a table, a published set ignores the flags that describe one.</summary>
    /// <param name="fallbackNames">The data sets to load without --dataset.</param>
    /// <param name="saved">The first source of the run that is going on, if one is.</param>
    public Dataset[] LoadAll(
        ParseResult parsed, string[] fallbackNames, bool asFirstRelease = false, DatasetSource? saved = null)
    {
        var names = Names(parsed) is [_, ..] given ? given : fallbackNames;
        var hasTable = names.Any(name => PublishedSets.Named(name) is null);
        return [.. names.Select((name, index) =>
        {
            var options = Options(parsed, index, names.Length).WithRulesOf(saved);
            var isSpared = hasTable && PublishedSets.Named(name) is not null;
            return Load(new DatasetSource(name, isSpared ? options.WithoutTable() : options), asFirstRelease);
        })];
    }

    private static string? Pick(ParseResult parsed, Option<string[]> option, int index, int count) =>
        RepeatedOption.Pick(parsed, option, index, count, Noun);

    private static Option<string[]> Column(string role, string description) =>
        RepeatedOption.Text($"--{role}-column", "NAME", description);

    private static Option<bool> Flag(string name, string description) => new(name) { Description = description };
}
