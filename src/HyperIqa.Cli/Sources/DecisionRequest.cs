using System.Text.Json.Nodes;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Predict;
using HyperIqa.Data.Files;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Methods;

namespace HyperIqa.Cli.Sources;

/// <summary>The options that <c>biqa diff</c> and <c>biqa limit</c> share.</summary>
/// <param name="Images">How images are found and scored. It names none.</param>
internal sealed record DecisionRequest(PredictRequest Images, ComputeOptions Compute)
{
    /// <summary>The names of the options that were given and that change a model's scores.</summary>
    public IReadOnlyList<string> ModelOptions { get; init; } = [];

    public string? ScoreColumn { get; init; }

    public bool LowerScoreIsBetter { get; init; }

    public string? DataRoot { get; init; }

    public bool SkipBadRows { get; init; }

    public OutputFormat Format { get; init; }

    public string? Output { get; init; }

    public string? Report { get; init; }

    /// <summary>Finds now the slips that would cost a file, or show only after the scoring.</summary>
    public void Check(params string[] inputs)
    {
        (Images with { Output = Output, Report = Report }).Check();
        if (DataRoot is not null && !Directory.Exists(DataRoot))
            throw new BiqaException($"--data-root {DataRoot} is not a folder. Check the path.");
        foreach (var path in new[] { Output, Report }.OfType<string>())
        {
            if (inputs.Where(File.Exists).Select(ImageFile.RealPath).Contains(ImageFile.RealPath(path)))
                throw new BiqaException($"{path} is an input, and would be written over. Name another file.");
            PredictRun.RequireWritable(path);
        }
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
