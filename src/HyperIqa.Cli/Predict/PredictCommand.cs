using System.CommandLine;
using HyperIqa.Cli.Options;
using HyperIqa.Cli.Output;

namespace HyperIqa.Cli.Predict;

internal sealed class PredictCommand : BiqaCommand
{
    private const int BytesWorthCollecting = 110_000_000;

    private readonly Argument<string[]> paths = new("PATH")
    {
        Description = "Images, folders, patterns with *, ? and **, tar or zip archives, or - for standard input.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<string> from = ParsedOption.Path(
        "--from", "LIST|-", "Read paths from a file or standard input, one a line.");

    private readonly Option<bool> allowEmpty =
        new("--allow-empty") { Description = "Exit with 0 when there is no image to score." };

    private readonly Option<string[]> model = new("--model")
    {
        Description = "A model, a checkpoint or a run's folder. By default, builtin. Each further one adds a column.",
        HelpName = "builtin|hyperiqa|niqe|PATH",
    };

    private readonly Option<string> junit = ParsedOption.Path(
        "--junit", "FILE", "Write a test result for each image, as JUnit XML.");

    private readonly Option<string> summary = ParsedOption.Path(
        "--summary", "FILE.md", "Write the outcome and the faults as Markdown, for a pull request.");

    private readonly Option<string> map = ParsedOption.Path(
        "--map", "DIR", "Write each image here with its local quality laid over it.");

    private readonly Option<string> report = ParsedOption.Path(
        "--report", "FILE.html", "Write a page with a histogram and thumbnails.");

    private readonly Option<string> repack = ParsedOption.Path(
        "--repack", "DIR", "Write each archive again here, with only the images that pass and their samples' files.");

    private readonly Option<Shard?> shard = ParsedOption.Of(
        "--shard", "I/N", "Score only the Ith of N disjoint shares.",
        "I/N with I from 1 to N, such as 2/8", Shard.Parse);

    private readonly ImageOptionSet imageOptions = new();
    private readonly RowOptionSet rowOptions = new();
    private readonly GateOptionSet gateOptions = new();
    private readonly ComputeOptionSet computeOptions = new();

    public PredictCommand()
        : base(
            "predict",
            "Score how good images look.",
            "biqa predict photo.jpg --explain",
            "biqa predict photos --explain --report photos.html --map maps",
            "biqa predict \"uploads/**/*.jpg\" --fail-under 40 --junit quality.xml",
            "biqa predict site --min-size 200 --fail-under 40 --baseline scores.csv --summary summary.md",
            "biqa predict photos --fail-on blurry --only failing --format paths",
            "biqa predict photos --fail-under 10% --fail-on duplicate --only passing --format paths",
            "biqa predict \"shards/*.tar\" --fail-under 10% --fail-on duplicate --repack kept",
            "ffmpeg -v error -i clip.mp4 -f image2pipe -c:v ppm - | biqa predict - --explain",
            "biqa predict burst --strengths --sort blurry",
            "biqa predict photos --model builtin --model niqe --output scores.csv",
            "biqa predict --from list.txt --output scores.csv --resume")
    {
        Add(paths);
        Option[] options =
        [
            from, .. imageOptions.Selection, allowEmpty, .. rowOptions.Options, .. gateOptions.Options, junit, summary,
            report, map, repack, model, .. imageOptions.Scoring, shard,
        ];
        foreach (var option in options)
            Add(option);
        computeOptions.AddTo(this);
    }

    protected override ExitCode Run(ParseResult parsed)
    {
        JUnitFile.At(parsed.GetValue(junit)).Clear();
        SummaryFile.At(parsed.GetValue(summary)).Clear();
        OutputPath.Report(parsed.GetValue(report)).Clear();
        var request = Read(parsed);
        request.Check();
        var compute = computeOptions.Read(parsed);
        using var inputs = new PredictInputs(request);
        using var first = PredictModel.Open(request, compute, inputs.Known?.Count);
        using var others = new OtherModels(request, compute, inputs.Known?.Count);
        if (request is { Scoring.Fast: true, OtherModels.Count: > 0 })
            others.ExplainFast(first);
        // The model's file has been used, and would otherwise add to the peak.
        if (GC.GetTotalMemory(forceFullCollection: false) > BytesWorthCollecting)
            Garbage.Collect();
        return new PredictRun(request, first, others, inputs).Run();
    }

    // Any word can be a path, so the parser would take a misspelt --fail-under for one, and the gate would be off.
    private string[] Paths(ParseResult parsed)
    {
        var given = parsed.GetValue(paths) ?? [];
        return given.FirstOrDefault(path => path is ['-', _, ..] && !Path.Exists(path)) is { } unknown
            ? throw new BiqaException($"{unknown} is neither an option nor a file. See 'biqa predict --help'.")
            : given;
    }

    private PredictRequest Read(ParseResult parsed)
    {
        var models = parsed.GetAll(model, "a model's name or path");
        var request = imageOptions.Read(parsed, Paths(parsed), models.FirstOrDefault()) with
        {
            OtherModels = [.. models.Skip(1)],
            List = parsed.GetValue(from),
            AllowEmpty = parsed.GetValue(allowEmpty),
            Shard = parsed.GetValue(shard) ?? Shard.Whole,
            Gate = gateOptions.Read(parsed),
            JUnit = parsed.GetValue(junit),
            Summary = parsed.GetValue(summary),
            Maps = parsed.GetValue(map),
            Report = parsed.GetValue(report),
            Repack = parsed.GetValue(repack),
            ScoringCommand = CommandText.Of(
                parsed, Paths(parsed), [from, model, .. imageOptions.Selection, .. imageOptions.Scoring]),
        };
        return rowOptions.AddTo(request, parsed);
    }
}
