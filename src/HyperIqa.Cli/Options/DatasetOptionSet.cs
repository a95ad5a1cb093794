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

    private readonly Option<string[]> unrated = RepeatedOption.Text(
        "--unrated", "VALUE|none", "The table's code for \"not rated\", such as 0 or -1,99, or none if it has none.");

    private readonly Option<bool> lowerIsBetter =
        Flag("--lower-is-better", "Lower scores in the table are better. The default for a column named DMOS.");

    private readonly Option<bool> higherIsBetter = Flag("--higher-is-better", "The default for any other column.");
    private readonly Option<bool> skipBadRows = Flag("--skip-bad-rows", "List bad rows and go on without them.");
    private readonly Option<bool> skipMissing = Flag("--skip-missing", "Leave out the rows whose image is missing.");

    private readonly Option<bool> keepOutliers =
        Flag("--keep-outliers", "Keep a score that is far outside the rest. --skip-bad-rows leaves it out.");

    private readonly Option<bool> ignoreNearCopies =
        Flag("--ignore-near-copies", "Let a split part images that look alike, such as those of a fixed camera.");

    public static string Choices => $"A CSV, TSV or Excel table of images and scores, or one of {PublishedSets.Names}.";

    private Option[] ReadingOptions =>
    [
        dataRoot, sheet, path, mos, counts, reference, group, type, split, rater, unrated,
        lowerIsBetter, higherIsBetter, skipBadRows, skipMissing, keepOutliers, ignoreNearCopies,
    ];

    /// <param name="several">What help says of repeating --dataset.</param>
    public void AddTo(Command command, string several)
    {
        dataset.Description += $" By default the recipe's, which is koniq for HyperIQA and kernel. {several}";
        command.Add(dataset);
        AddReadingOptionsTo(command);
    }

    /// <summary>All but --dataset, for a command that takes the data set as its argument.</summary>
    public void AddReadingOptionsTo(Command command)
    {
        foreach (var option in ReadingOptions)
            command.Add(option);
    }

    /// <summary>Every value of --dataset.</summary>
    public string[] Names(ParseResult parsed) => parsed.GetResult(dataset)?.GetValueOrDefault<string[]>() ?? [];

    public bool SkipsBadRows(ParseResult parsed) => parsed.GetValue(skipBadRows);

    /// <summary>The data sets as <c>ExperimentRequest</c> takes them. Null if none of these options is given.</summary>
    public Func<string[], DatasetSource[]>? Described(ParseResult parsed) =>
        ReadingOptions.Append(dataset).Any(option => parsed.GetResult(option) is { Implicit: false })
            ? defaultNames => Sources(parsed, defaultNames)
            : null;

    /// <summary>Loads each data set, and prints what was assumed or left out.</summary>
    public Dataset[] Load(ParseResult parsed, params string[] defaultNames) =>
        [.. Sources(parsed, defaultNames).Select(source => source.Load(Messages.Note))];

    /// <summary>Each --dataset in order. Beside a table, a published set ignores the flags that describe one.</summary>
    /// <param name="defaultNames">The data sets to use without --dataset.</param>
    public DatasetSource[] Sources(ParseResult parsed, params string[] defaultNames)
    {
        var names = Names(parsed) is [_, ..] given ? given : defaultNames;
        var hasTable = names.Any(name => PublishedSets.Named(name) is null);
        return [.. names.Select((name, index) =>
        {
            var options = Options(parsed, index, names.Length);
            var isSpared = hasTable && PublishedSets.Named(name) is not null;
            return new DatasetSource(name, isSpared ? options.WithoutTable() : options);
        })];
    }

    /// <summary>The options of one of <paramref name="count"/> data sets.</summary>
    private DatasetOptions Options(ParseResult parsed, int index, int count)
    {
        string? Pick(Option<string[]> option) => RepeatedOption.Pick(parsed, option, index, count, Noun);
        return new()
        {
            DataRoot = Pick(dataRoot),
            Sheet = Pick(sheet),
            PathColumn = Pick(path),
            MosColumn = Pick(mos),
            CountColumns = Pick(counts),
            ReferenceColumn = Pick(reference),
            GroupColumn = Pick(group),
            TypeColumn = Pick(type),
            SplitColumn = Pick(split),
            RaterColumn = Pick(rater),
            Unrated = Pick(unrated),
            HigherIsBetter = RepeatedOption.PickFlag(parsed, higherIsBetter, lowerIsBetter, index, count, Noun),
            SkipBadRows = SkipsBadRows(parsed),
            KeepOutliers = parsed.GetValue(keepOutliers),
            SkipMissing = parsed.GetValue(skipMissing),
            IgnoreNearCopies = parsed.GetValue(ignoreNearCopies),
        };
    }

    private static Option<string[]> Column(string role, string description) =>
        RepeatedOption.Text($"--{role}-column", "NAME", description);

    private static Option<bool> Flag(string name, string description) => new(name) { Description = description };
}
