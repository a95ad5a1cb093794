using System.CommandLine;
using HyperIqa.Cli.Options;
using HyperIqa.Cli.Output.Scores;

namespace HyperIqa.Cli.Predict;

/// <summary>The options of <c>biqa predict</c> that decide which rows are written, where and how.</summary>
internal sealed class RowOptionSet
{
    private readonly Option<bool> explain =
        new("--explain") { Description = "Name each image's faults, and give its width and height." };

    private readonly Option<RowFormat> format = CommonOptions.Choice<RowFormat>("--format", "How results are written.");

    private readonly Option<bool> endsWithNul =
        new("--null", "-0") { Description = "With --format paths, end each path with NUL, for xargs -0." };

    private readonly Option<SortOrder> sort = CommonOptions.Choice<SortOrder>(
        "--sort", "Which images come first. By default, rows keep the input's order.");

    private readonly Option<RowChoice> only = CommonOptions.Choice<RowChoice>(
        "--only", "Write only the rows that fail the gate, or only those that pass it.");

    private readonly Option<string> output = ParsedOption.Path(
        "--output", "FILE", "Write the rows here. .csv, .tsv, .json or .jsonl sets the format.");

    private readonly Option<bool> resume =
        new("--resume") { Description = "Keep the scores in --output, and add the rest." };

    public IEnumerable<Option> Options => [explain, format, endsWithNul, sort, only, output, resume];

    public PredictRequest AddTo(PredictRequest request, ParseResult parsed)
    {
        var file = parsed.GetValue(output) is not "-" and var named ? named : null;
        return request with
        {
            Explain = parsed.GetValue(explain),
            Format = parsed.GetIfGiven(format) ?? FormatOf(file),
            EndsWithNul = parsed.GetValue(endsWithNul),
            Sort = parsed.GetIfGiven(sort),
            Only = parsed.GetIfGiven(only),
            Output = file,
            Resume = parsed.GetValue(resume),
        };
    }

    private static RowFormat FormatOf(string? file) => Path.GetExtension(file)?.ToLowerInvariant() switch
    {
        ".csv" => RowFormat.Csv,
        ".json" => RowFormat.Json,
        ".jsonl" or ".ndjson" => RowFormat.Jsonl,
        ".tsv" => RowFormat.Tsv,
        ".xlsx" or ".xls" or ".ods" => throw new BiqaException(
            $"{file}: biqa writes no workbooks. "
            + $"Use --output {Path.ChangeExtension(file, "csv")}, which spreadsheets open."),
        _ => RowFormat.Table,
    };
}
