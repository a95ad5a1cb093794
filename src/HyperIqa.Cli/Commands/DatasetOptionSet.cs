using System.CommandLine;
using HyperIqa.Cli.Output;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Datasets.Published;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Commands;

/// <summary>The options with which a command finds and reads a data set.</summary>
internal sealed class DatasetOptionSet
{
    private readonly Option<string> dataset = Text("--dataset", "NAME|TABLE", Choices);

    private readonly Option<string> dataRoot = Text(
        "--data-root",
        "DIR",
        "Holds the data set (default: $BIQA_DATA, then ./data), or a table's images (default: the table's folder).");

    private readonly Option<string> sheet = Text("--sheet", "NAME", "The sheet to read, in a workbook of several.");
    private readonly Option<string> path = Column("path", "The table's column of images, by name or by number from 1.");
    private readonly Option<string> mos = Column("mos", "The column of people's scores.");
    private readonly Option<string> reference = Column("reference", "The column of undistorted originals, or none.");
    private readonly Option<string> group = Column("group", "The column of groups that splits keep together, or none.");
    private readonly Option<string> type = Column("type", "The column of distortion types, or none.");
    private readonly Option<string> split = Column("split", "The column that says train, validation or test, or none.");

    private readonly Option<bool> lowerIsBetter =
        Flag("--lower-is-better", "Lower scores in the table are better. The default for a column named DMOS.");

    private readonly Option<bool> higherIsBetter = Flag("--higher-is-better", "The default for any other column.");
    private readonly Option<bool> skipBadRows = Flag("--skip-bad-rows", "List bad rows and go on without them.");
    private readonly Option<bool> skipMissing = Flag("--skip-missing", "Leave out the rows whose image is missing.");

    public static string Choices => $"A CSV, TSV or Excel table of images and scores, or one of {PublishedSets.Names}.";

    private Option[] ReadingOptions =>
    [
        dataRoot, sheet, path, mos, reference, group, type, split,
        lowerIsBetter, higherIsBetter, skipBadRows, skipMissing,
    ];

    /// <summary>Loads a data set, and prints what was assumed or left out.</summary>
    public static Dataset Load(DatasetSource source)
    {
        var loaded = source.Load();
        foreach (var note in loaded.Notes)
            Messages.Note($"note: {note}");
        return loaded;
    }

    /// <summary>Stops at missing images, and warns of a split that leaks.</summary>
    public static DatasetCheck Require(Dataset dataset)
    {
        var check = DatasetCheck.Require(dataset);
        WarnOfLeaks(check);
        return check;
    }

    public static void WarnOfLeaks(DatasetCheck check)
    {
        if (check.Leaks.Count > 0)
        {
            Messages.Warning(
                "the data set's own split has the same group or the same file on more than one side: "
                + $"{Wording.List(check.Leaks.Select(leak => $"({leak})"), 3)}.");
        }
    }

    public void AddTo(Command command)
    {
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
    public string? Name(ParseResult parsed) => parsed.GetResult(dataset)?.GetValueOrDefault<string>();

    /// <summary>Whether the command line has any of these options.</summary>
    public bool AnyGiven(ParseResult parsed) =>
        ReadingOptions.Append(dataset).Any(option => parsed.GetResult(option) is { Implicit: false });

    public DatasetOptions Options(ParseResult parsed) => new()
    {
        DataRoot = parsed.GetValue(dataRoot),
        Sheet = parsed.GetValue(sheet),
        PathColumn = parsed.GetValue(path),
        MosColumn = parsed.GetValue(mos),
        ReferenceColumn = parsed.GetValue(reference),
        GroupColumn = parsed.GetValue(group),
        TypeColumn = parsed.GetValue(type),
        SplitColumn = parsed.GetValue(split),
        HigherIsBetter = (parsed.GetValue(higherIsBetter), parsed.GetValue(lowerIsBetter)) switch
        {
            (true, true) => throw new BiqaException("Pass --higher-is-better or --lower-is-better, not both."),
            (false, false) => null,
            var (higher, _) => higher,
        },
        SkipBadRows = parsed.GetValue(skipBadRows),
        SkipMissing = parsed.GetValue(skipMissing),
    };

    /// <param name="fallbackName">The data set to load without --dataset.</param>
    public Dataset Load(ParseResult parsed, string fallbackName) =>
        Load(new DatasetSource(Name(parsed) ?? fallbackName, Options(parsed)));

    private static Option<string> Text(string name, string helpName, string description) =>
        new(name) { Description = description, HelpName = helpName };

    private static Option<string> Column(string role, string description) =>
        Text($"--{role}-column", "NAME", description);

    private static Option<bool> Flag(string name, string description) => new(name) { Description = description };
}
