using System.Text.Json.Nodes;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Predict;
using HyperIqa.Data.Files;
using HyperIqa.Scoring.Methods;

namespace HyperIqa.Cli.Sources;

/// <summary>The options that <c>biqa diff</c> and <c>biqa limit</c> share.</summary>
/// <param name="Images">How images are found and scored. It names none.</param>
internal sealed record SideRequest(PredictRequest Images, ComputeOptions Compute)
{
    /// <summary>The names of the options that were given and that change a model's scores.</summary>
    public IReadOnlyList<string> ModelOptions { get; init; } = [];

    public string? ScoreColumn { get; init; }

    /// <summary>Which way the tables' scores run, if a flag says.</summary>
    public bool? HigherScoreIsBetter { get; init; }

    public string? DataRoot { get; init; }

    public bool SkipBadRows { get; init; }

    public OutputFormat Format { get; init; }

    public string? Output { get; init; }

    public string? Report { get; init; }

    /// <summary>Clears an earlier run's page, and finds now the slips that would show only after the scoring.</summary>
    /// <param name="mark">A pattern that is near the start of the command's result, in each format.</param>
    public void Prepare(string mark, params string[] inputs)
    {
        var page = OutputPath.Report(Report);
        page.Clear();
        OutputPath.Check([new("--output", Output, "csv json jsonl", mark), page], [Images.Model, .. inputs]);
        if (DataRoot is not null && !Directory.Exists(DataRoot))
            throw new BiqaException($"--data-root {DataRoot} is not a folder. Check the path.");
    }

    /// <summary>Writes a result in the format that was asked for.</summary>
    /// <param name="answer">Goes to standard error, unless standard output has it.</param>
    /// <param name="writeText">Writes what follows the answer, for people.</param>
    /// <param name="rows">For CSV and JSON Lines.</param>
    public void Write(
        string answer, Action<TextWriter> writeText, Func<JsonObject> json, IEnumerable<JsonObject> rows,
        IEnumerable<string> warnings)
    {
        using var text = new StringWriter();
        if (Format == OutputFormat.Table)
        {
            text.WriteLine(Messages.Printable(answer));
            writeText(text);
        }
        else if (Format == OutputFormat.Json)
        {
            var result = json();
            result["warnings"] = new JsonArray([.. warnings.Select(warning => (JsonNode)warning)]);
            Table.Write(text, Format, result);
        }
        else
        {
            Table.Write(text, Format, rows.ToList());
        }

        if (Output is null)
            Console.Out.Write(text.ToString());
        else
            AtomicFile.WriteText(Output, text.ToString());
        if (Output is not null || Format != OutputFormat.Table)
            Messages.Note(answer);
    }
}
