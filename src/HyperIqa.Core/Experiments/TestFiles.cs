using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Files;
using HyperIqa.Data.Tables;

namespace HyperIqa.Core.Experiments;

/// <summary>What a test leaves in a run: predictions and figures for people, and the test set for biqa.</summary>
internal static class TestFiles
{
    private const string Predictions = "predictions.csv", Figures = "figures.json", Test = "test.json";
    private const string Split = "split.csv";

    private static readonly JsonSerializerOptions Readable =
        new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping, WriteIndented = true, NewLine = "\n" };

    public static bool AreIn(string run) => File.Exists(Path.Combine(run, Test));

    public static void RequireRoomIn(string run)
    {
        if (run.Length == 0 || File.Exists(run))
            throw new BiqaException($"--out \"{run}\" is not a folder. Name a new one.");
        if (Array.Find([Test, Figures, Predictions], name => Path.Exists(Path.Combine(run, name))) is { } old)
            throw new BiqaException($"{run}: there is a {old} here already. Pass another --out.");
        if (new SharedRun(run).IsStarted)
            throw new BiqaException($"{run}: there is an evaluation over splits here. Pass another --out.");
    }

    /// <summary>The scores are saved even if they give no figures. The test set comes last, to mark the end.</summary>
    public static Result Write(string run, TestSet test, bool withIntervals = true, IProgressListener? progress = null)
    {
        WriteCsv(
            Path.Combine(run, Predictions),
            "path,score,mos",
            test.Images.Select(image => $"{CsvCells.Text(image.Name)},{Number(image.Score)},{Number(image.Mos)}"));
        var result = Result.Of(test, withIntervals, progress);
        WriteFigures(run, result);
        RecordFile.Write(Path.Combine(run, Test), test);
        return result;
    }

    public static void WriteFigures(string run, Result result) =>
        AtomicFile.WriteText(Path.Combine(run, Figures), result.ToJson().ToJsonString(Readable) + "\n");

    /// <summary>Writes a table that reads back as this split, with the columns that it needs for that.</summary>
    public static void WriteSplit(
        string run, Dataset train, IEnumerable<RatedImage> heldOut, IReadOnlyDictionary<string, string> groups)
    {
        RatedImage[] rows = [.. train.Images.Select(row => row with { Subset = Subset.Train }), .. heldOut];
        (string Heading, bool IsNeeded, Func<RatedImage, string?> Cell)[] all =
        [
            ("path", true, row => CsvCells.Text(row.Name)),
            ("mos", true, row => Number(row.Mos)),
            ("split", true, row => DataSplit.Name(row.Subset)),
            ("group", rows.Any(row => groups[row.Name] != row.Name), row => CsvCells.Text(groups[row.Name])),
            ("type", rows.Any(row => row.Type is not null), row => CsvCells.Text(row.Type ?? "")),
            ("higher_is_better", !train.HigherIsBetter, _ => "false"),
        ];
        var columns = Array.FindAll(all, column => column.IsNeeded);
        WriteCsv(
            Path.Combine(run, Split),
            string.Join(',', columns.Select(column => column.Heading)),
            rows.Select(row => string.Join(',', columns.Select(column => column.Cell(row)))));
    }

    /// <summary>The data set with the sides that a run drew for it. Null if the run has none of its rows.</summary>
    /// <param name="path">The run's folder, or a file in it.</param>
    public static Dataset? WithSplitOf(string path, Dataset dataset)
    {
        var run = File.Exists(path) ? Path.GetDirectoryName(Path.GetFullPath(path))! : path;
        if (!new RunFolder(run).IsStarted || !File.Exists(Path.Combine(run, Split)))
            return null;
        var sides = DatasetLoader.Load(Path.Combine(run, Split), new() { Unrated = "none" }).Images
            .ToDictionary(row => (row.Name, row.Mos), row => row.Subset);
        RatedImage[] rows =
            [.. dataset.Images.Select(row => row with { Subset = sides.GetValueOrDefault((row.Name, row.Mos)) })];
        return rows.Any(row => row.Subset is not null) ? dataset with { Images = rows } : null;
    }

    public static TestSet Read(string run) => RecordFile.Read<TestSet>(
        Path.Combine(run, Test),
        test => test.Images.All(image => image is not null && image.Weights?.Length is null or ModelTest.WeightAxes)
            && test.Images.DistinctBy(image => image.Name).Count() == test.Images.Count
            && test.WeightVariance?.Length is null or ModelTest.WeightAxes);

    /// <summary>The result of a run of any kind; null while it has none.</summary>
    public static Result? ReadResult(string run) =>
        AreIn(run) ? Result.Of(Read(run))
        : new SharedRun(run) is { IsStarted: true } shared ? shared.ResultSoFar()
        : null;

    private static string Number(double value) => value.ToString(CultureInfo.InvariantCulture);

    private static void WriteCsv(string path, string header, IEnumerable<string> lines) =>
        AtomicFile.WriteText(path, string.Join('\n', lines.Prepend(header)) + "\n");
}
