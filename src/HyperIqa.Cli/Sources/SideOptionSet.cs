using System.CommandLine;
using HyperIqa.Cli.Options;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Predict;

namespace HyperIqa.Cli.Sources;

/// <summary>The options that <c>biqa diff</c> and <c>biqa limit</c> share.</summary>
internal sealed class SideOptionSet
{
    private readonly Option<OutputFormat> format = CommonOptions.Format();

    private readonly Option<string> output = ParsedOption.Path(
        "--output", "FILE", "Write the result here. .csv, .json or .jsonl sets the format.");

    private readonly Option<string> report;

    private readonly Option<string> scoreColumn = new("--score-column")
    {
        Description = "A table's column of scores, by name or by number from 1.",
        HelpName = "NAME",
    };

    private readonly Option<bool> lowerIsBetter = new("--lower-score-is-better")
    {
        Description = "In the tables, a lower score means a better image. A metric of biqa compare needs no flag.",
    };

    private readonly Option<bool> higherIsBetter =
        new("--higher-score-is-better") { Description = "Says that a higher one does." };

    private readonly Option<string> dataRoot = ParsedOption.Path(
        "--data-root", "DIR", "Where a table's paths start. By default here, or else in the table's folder.");

    private readonly Option<bool> skipBadRows =
        new("--skip-bad-rows") { Description = "List a table's bad rows and go on without them." };

    private readonly Option<string> model = ParsedOption.Path(
        "--model", "builtin|hyperiqa|niqe|PATH", "The model that scores the images. By default, builtin.");

    private readonly ImageOptionSet imageOptions = new();
    private readonly ComputeOptionSet computeOptions = new();

    /// <param name="page">What the report shows.</param>
    public SideOptionSet(string page) =>
        report = ParsedOption.Path("--report", "FILE.html", $"Write a page with {page}.");

    public void AddTo(Command command)
    {
        Option[] options =
        [
            report, format, output, scoreColumn, lowerIsBetter, higherIsBetter, dataRoot, skipBadRows,
            .. imageOptions.Selection, model, .. imageOptions.Scoring,
        ];
        foreach (var option in options)
            command.Add(option);
        computeOptions.AddTo(command);
    }

    public SideRequest Read(ParseResult parsed)
    {
        var images = imageOptions.Read(parsed, paths: [], parsed.GetValue(model)) with { AllowEmpty = true };
        var given = imageOptions.ChangingScores.Prepend(model)
            .Where(option => parsed.GetResult(option) is { Implicit: false });
        var file = parsed.GetValue(output) is not "-" and var named ? named : null;
        return new SideRequest(images, computeOptions.Read(parsed))
        {
            ModelOptions = [.. given.Select(option => option.Name)],
            ScoreColumn = parsed.GetValue(scoreColumn),
            HigherScoreIsBetter = RepeatedOption.PickFlag(parsed, higherIsBetter, lowerIsBetter, 0, 1, "table"),
            DataRoot = parsed.GetValue(dataRoot),
            SkipBadRows = parsed.GetValue(skipBadRows),
            Format = parsed.GetIfGiven(format) ?? OutputPath.FormatOf<OutputFormat>(file),
            Output = file,
            Report = parsed.GetValue(report),
        };
    }
}
