using System.Text.Json.Nodes;
using HyperIqa.Cli.Output;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Files;

namespace HyperIqa.Cli.Evaluating;

/// <summary>What a test leaves in a run: predictions and figures for people, and the test set for biqa.</summary>
internal static class TestFiles
{
    private const string Predictions = "predictions.csv", Figures = "figures.json", Test = "test.json";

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
    public static Result Write(string run, TestSet test)
    {
        WriteCsv(Path.Combine(run, Predictions), test.Images.Select(image => new JsonObject
        {
            ["path"] = image.Name,
            ["score"] = image.Score,
            ["mos"] = image.Mos,
        }));
        var result = Result.Of(test);
        WriteFigures(run, result);
        RecordFile.Write(Path.Combine(run, Test), test);
        return result;
    }

    public static void WriteFigures(string run, Result result) =>
        AtomicFile.WriteText(Path.Combine(run, Figures), Table.Json(result.ToJson(), indented: true) + "\n");

    public static void WriteSplit(string run, IEnumerable<RatedImage> train, IEnumerable<RatedImage> heldOut) =>
        WriteCsv(
            Path.Combine(run, "split.csv"),
            train.Select(image => image with { Subset = Subset.Train }).Concat(heldOut).Select(image => new JsonObject
            {
                ["path"] = image.Name,
                ["mos"] = image.Mos,
                ["split"] = DataSplit.Name(image.Subset),
            }));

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

    private static void WriteCsv(string path, IEnumerable<JsonObject> rows)
    {
        using var text = new StringWriter { NewLine = "\n" };
        Table.Write(text, OutputFormat.Csv, [.. rows]);
        AtomicFile.WriteText(path, text.ToString());
    }
}
