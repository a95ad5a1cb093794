using System.CommandLine;
using HyperIqa.Cli.Predicting;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Cli.Commands;

internal sealed class PredictCommand : BiqaCommand
{
    private const int Native = 0, LeastSize = 224, BytesWorthCollecting = 110_000_000;

    private readonly Argument<string[]> paths = new("PATH")
    {
        Description = "Images, folders (at any depth), or patterns with *, ? and **.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<string> from = ParsedOption.Path(
        "--from", "LIST|-", "Read paths from a file or standard input, one a line.");

    private readonly Option<string[]> exclude = new("--exclude")
    {
        Description = "Pass over the files and folders that match, such as icons or \"*.gif\". It may be repeated.",
        HelpName = "PATTERN",
    };

    private readonly Option<int?> minSize = ParsedOption.Of<int?>(
        "--min-size", "PIXELS", "Pass over images whose short side is under this, such as icons.",
        "a whole number of pixels", text => int.TryParse(text, out var side) && side >= 0 ? side : null);

    private readonly Option<bool> allowEmpty =
        new("--allow-empty") { Description = "Exit with 0 when there is no image to score." };

    private readonly Option<string> model = ParsedOption.Path(
        "--model", "builtin|hyperiqa|PATH", "A model, a checkpoint or a run's folder. By default, builtin.");

    private readonly Option<string> junit = ParsedOption.Path(
        "--junit", "FILE", "Write a test result for each image, as JUnit XML.");

    private readonly Option<string> summary = ParsedOption.Path(
        "--summary", "FILE.md", "Write the outcome and the faults as Markdown, for a pull request.");

    private readonly Option<int?> size = ParsedOption.Of<int?>(
        "--size", "PIXELS|native", "Shrink larger images to this short side, or not at all. By default, the model's.",
        $"native, or a number from {LeastSize} to {Preprocessing.MaxSide}",
        text => text == "native" ? Native
            : int.TryParse(text, out var side) && side is >= LeastSize and <= Preprocessing.MaxSide ? side : null);

    private readonly Option<Sampling> sampling = CommonOptions.Choice<Sampling>(
        "--sampling", "How patches are chosen. By default, as the model was trained.");

    private readonly Option<string> map = ParsedOption.Path(
        "--map", "DIR", "Write each image here with its local quality laid over it.");

    private readonly Option<string> report = ParsedOption.Path(
        "--report", "FILE.html", "Write a page with a histogram and thumbnails.");

    private readonly Option<Shard?> shard = ParsedOption.Of(
        "--shard", "I/N", "Score only the Ith of N disjoint shares.",
        "I/N with I from 1 to N, such as 2/8", Shard.Parse);

    private readonly Option<double?> maxMegapixels = ParsedOption.Of(
        "--max-megapixels", "N", $"Refuse larger images. By default, {ImageReadOptions.DefaultMaxMegapixels}.",
        "a number over 0", text => ParsedOption.Number(text) is > 0 and var limit ? limit : (double?)null);

    private readonly Option<bool> fast = CommonOptions.Fast();
    private readonly Option<int> seed = CommonOptions.Seed();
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
            "biqa predict --from list.txt --output scores.csv --resume")
    {
        Add(paths);
        Option[] options =
        [
            from, exclude, minSize, allowEmpty, .. rowOptions.Options, .. gateOptions.Options, junit, summary, report,
            map, model, fast, size, sampling, shard, maxMegapixels, seed,
        ];
        foreach (var option in options)
            Add(option);
        computeOptions.AddTo(this);
    }

    protected override ExitCode Run(ParseResult parsed)
    {
        var request = Read(parsed);
        request.Check();
        var compute = computeOptions.Read(parsed);
        using var inputs = new PredictInputs(request);
        using var loaded = new PredictModel(request, compute, inputs.Known?.Count);
        var worker = new ImageWorker(request, loaded, inputs.Known);
        // The model's file has been used, and would otherwise add to the peak.
        if (GC.GetTotalMemory(forceFullCollection: false) > BytesWorthCollecting)
            Garbage.Collect();
        return new PredictRun(request, loaded, inputs, worker).Run();
    }

    // Any word can be a path, so the parser would take a misspelt --fail-under for one, and the gate would be off.
    private string[] Paths(ParseResult parsed)
    {
        var given = parsed.GetValue(paths) ?? [];
        return given.FirstOrDefault(path => path is ['-', _, ..] && !Path.Exists(path)) is { } unknown
            ? throw new BiqaException($"{unknown} is neither an option nor a file. See 'biqa predict --help'.")
            : given;
    }

    // An empty pattern, as from a variable that is not set, would match every image and so pass every gate.
    private string[] Patterns(ParseResult parsed)
    {
        var given = parsed.GetValue(exclude) ?? [];
        return given.FirstOrDefault(pattern => pattern.Trim() is "" or ['-', '-', ..]) is { } wrong
            ? throw new BiqaException($"--exclude is \"{wrong}\". Use a pattern, such as icons or \"*.gif\".")
            : given;
    }

    private PredictRequest Read(ParseResult parsed)
    {
        var scoring = new ScoringOptions
        {
            NativeSize = parsed.GetValue(size) == Native,
            ShortSide = parsed.GetValue(size) is not Native and var side ? side : null,
            Fast = parsed.GetValue(fast),
            Sampling = parsed.GetIfGiven(sampling),
            Seed = parsed.GetValue(seed),
            Limits = new()
            {
                MaxMegapixels = parsed.GetValue(maxMegapixels) ?? ImageReadOptions.DefaultMaxMegapixels,
                LimitOption = maxMegapixels.Name,
            },
        };
        var request = new PredictRequest(Paths(parsed), parsed.GetValue(model), scoring)
        {
            List = parsed.GetValue(from),
            Exclude = Patterns(parsed),
            MinSize = parsed.GetValue(minSize),
            AllowEmpty = parsed.GetValue(allowEmpty),
            Shard = parsed.GetValue(shard) ?? Shard.Whole,
            Gate = gateOptions.Read(parsed),
            JUnit = parsed.GetValue(junit),
            Summary = parsed.GetValue(summary),
            Maps = parsed.GetValue(map),
            Report = parsed.GetValue(report),
        };
        return rowOptions.AddTo(request, parsed);
    }
}
