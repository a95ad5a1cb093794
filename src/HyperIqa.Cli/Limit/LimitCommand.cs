using System.CommandLine;
using HyperIqa.Cli.Options;
using HyperIqa.Cli.Sources;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Limit;

internal sealed class LimitCommand : BiqaCommand
{
    private const double DefaultShare = 0.05, LeastShare = 1e-6;
    private const string Mark = """\Alimit,caught,|"catch_rate":|\nThe area under the ROC curve is """;

    private readonly Argument<string?> keep = new("KEEP")
    {
        Description = "Images that the gate should pass: a folder, a pattern, or a table of their scores.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Argument<string?> reject = new("REJECT")
    {
        Description = "Images that it should fail.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<double?> maxFalseRejections = ParsedOption.Of(
        "--max-false-rejections", "SHARE", $"The share of good images that may fail. By default, {DefaultShare}.",
        "a share between 0 and 1, such as 0.05 for 5 %",
        text => ParsedOption.Number(text) is >= LeastShare and < 1 and var share ? share : (double?)null);

    private readonly Option<string> dataset = ParsedOption.Path(
        "--dataset", "TABLE", "In place of KEEP and REJECT: images with labels such as keep and reject.");

    private readonly Option<string> keepLabel =
        Text("--keep-label", "LABEL,…", "The table's labels that mean keep. Any other then means reject.");

    private readonly Option<string> labelColumn = Text("--label-column", "NAME", "The table's column of labels.");
    private readonly Option<string> pathColumn = Text("--path-column", "NAME", "The table's column of images.");
    private readonly Option<string> sheet = Text("--sheet", "NAME", "The sheet to read, in a workbook of several.");
    private readonly SideOptionSet options = new("the two histograms and the misjudged images");

    public LimitCommand()
        : base(
            "limit",
            "Find the --fail-under for a gate, from images that you would keep and reject.",
            "biqa limit good bad --report limit.html",
            "biqa limit --dataset labels.csv --max-false-rejections 0.01",
            "biqa limit --dataset stars.csv --label-column stars --keep-label 3,4,5")
    {
        Add(keep);
        Add(reject);
        foreach (var option in TableOptions.Prepend(dataset).Prepend(maxFalseRejections))
            Add(option);
        options.AddTo(this);
    }

    private IEnumerable<Option> TableOptions => [keepLabel, labelColumn, pathColumn, sheet];

    protected override ExitCode Run(ParseResult parsed)
    {
        var request = options.Read(parsed);
        var run = (parsed.GetValue(keep), parsed.GetValue(reject), parsed.GetValue(dataset)) switch
        {
            (null, null, { } table) => OfTable(parsed, request, table),
            ({ } keepPath, { } rejectPath, null) => OfTwo(parsed, request, keepPath, rejectPath),
            _ => throw new BiqaException(
                "give the images to keep and those to reject, as in 'biqa limit good bad', or else a table of labels "
                + "with --dataset."),
        };
        return run.Run(parsed.GetValue(maxFalseRejections) ?? DefaultShare);
    }

    private static Option<string> Text(string name, string value, string description) =>
        new(name) { Description = description, HelpName = value };

    private LimitRun OfTwo(ParseResult parsed, SideRequest request, string keepPath, string rejectPath)
    {
        if (TableOptions.FirstOrDefault(option => parsed.GetResult(option) is not null) is { } given)
            throw new BiqaException($"{given.Name} is for the table of --dataset. Leave it out.");
        request.Prepare(Mark, keepPath, rejectPath);
        return new LimitRun(request, Side.Open(keepPath, request), Side.Open(rejectPath, request));
    }

    private LimitRun OfTable(ParseResult parsed, SideRequest request, string table)
    {
        request.Prepare(Mark, table);
        return LimitRun.OfLabels(request, table, new LabelOptions
        {
            Sheet = parsed.GetValue(sheet),
            PathColumn = parsed.GetValue(pathColumn),
            LabelColumn = parsed.GetValue(labelColumn),
            ScoreColumn = request.ScoreColumn ?? (request.ModelOptions.Count > 0 ? "none" : null),
            KeepLabels = parsed.GetValue(keepLabel)?.Split(',', StringSplitOptions.TrimEntries) ?? [],
            SkipBadRows = request.SkipBadRows,
        });
    }
}
