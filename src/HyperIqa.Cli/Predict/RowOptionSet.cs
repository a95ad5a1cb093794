using System.CommandLine;
using HyperIqa.Cli.Options;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Scoring.Faults;

namespace HyperIqa.Cli.Predict;

/// <summary>The options of <c>biqa predict</c> that decide which rows are written, where and how.</summary>
internal sealed class RowOptionSet
{
    private static readonly string[] Orders = [RowRanking.Worst, RowRanking.Best, .. FaultNames.All];

    private readonly Option<bool> explain =
        new("--explain") { Description = "Name each image's faults, and give its width and height." };

    private readonly Option<bool> strengths =
        new("--strengths") { Description = "Give each fault a number from 0 for no sign of it to 1 for ruined." };

    private readonly Option<bool> duplicates =
        new("--duplicates") { Description = "Name the best-scoring image that shows the same picture." };

    private readonly Option<RowFormat> format = CommonOptions.Choice<RowFormat>("--format", "How results are written.");

    private readonly Option<bool> endsWithNul =
        new("--null", "-0") { Description = "With --format paths, end each path with NUL, for xargs -0." };

    private readonly Option<string?> sort = ParsedOption.Of(
        "--sort", "worst|best|FAULT", "Which images come first. By default, rows keep the input's order.",
        $"one of: {string.Join(", ", Orders)}", text => Orders.FirstOrDefault(text.ToLowerInvariant().Equals));

    private readonly Option<RowChoice> only = CommonOptions.Choice<RowChoice>(
        "--only", "Write only the rows that fail the gate, or only those that pass it.");

    private readonly Option<string> output = ParsedOption.Path(
        "--output", "FILE", "Write the rows here. .csv, .tsv, .json or .jsonl sets the format.");

    private readonly Option<bool> resume =
        new("--resume") { Description = "Score only the images that are new to --output, or have changed." };

    public IEnumerable<Option> Options =>
        [explain, strengths, duplicates, format, endsWithNul, sort, only, output, resume];

    public PredictRequest AddTo(PredictRequest request, ParseResult parsed)
    {
        var file = parsed.GetValue(output) is not "-" and var named ? named : null;
        return request with
        {
            Explain = parsed.GetValue(explain),
            Strengths = parsed.GetValue(strengths),
            Duplicates = parsed.GetValue(duplicates),
            Format = parsed.GetIfGiven(format) ?? OutputPath.FormatOf<RowFormat>(file),
            EndsWithNul = parsed.GetValue(endsWithNul),
            Sort = parsed.GetValue(sort),
            Only = parsed.GetIfGiven(only),
            Output = file,
            Resume = parsed.GetValue(resume),
        };
    }
}
