using System.CommandLine;
using System.Globalization;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Predicting;
using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Cli.Commands;

internal sealed class PredictCommand : BiqaCommand
{
    private const int Native = 0, LeastSize = 224;

    private readonly Argument<string[]> paths = new("PATH")
    {
        Description = "Images, folders (at any depth), or patterns with *, ? and **.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<string> from = Text(
        "--from", "LIST|-", "Read paths from a file or standard input, one a line.");
    private readonly Option<string> model = Text(
        "--model", "FILE", "A model or checkpoint, in place of the built-in one.");
    private readonly Option<OutputFormat> format = CommonOptions.Format();
    private readonly Option<string> output = Text(
        "--output", "FILE", "Write the rows here. .csv, .json or .jsonl sets the format.");
    private readonly Option<bool> resume =
        new("--resume") { Description = "Keep the scores in --output, and add the rest." };

    private readonly Option<double?> failUnder = Parsed(
        "--fail-under", "SCORE", "Name the images that score worse than this, and exit with 1.",
        "a number, such as 42.5", Number);

    private readonly Option<string> junit = Text(
        "--junit", "FILE", "Write a test result for each image, as JUnit XML.");

    private readonly Option<int?> size = Parsed<int?>(
        "--size", "PIXELS|native", "Shrink larger images to this short side, or not at all. By default, the model's.",
        $"native, or a number from {LeastSize} to {Preprocessing.MaxSide}",
        text => text == "native" ? Native
            : int.TryParse(text, out var side) && side is >= LeastSize and <= Preprocessing.MaxSide ? side : null);

    private readonly Option<Sampling> sampling = CommonOptions.Choice<Sampling>(
        "--sampling", "How patches are chosen. By default, as the model was trained.");

    private readonly Option<string> map = Text(
        "--map", "DIR", "Write each image here with its local quality laid over it.");
    private readonly Option<string> report = Text(
        "--report", "FILE.html", "Write a page with a histogram and thumbnails.");

    private readonly Option<Shard?> shard = Parsed(
        "--shard", "I/N", "Score only the Ith of N disjoint shares.",
        "I/N with I from 1 to N, such as 2/8", Shard.Parse);

    private readonly Option<double?> maxMegapixels = Parsed(
        "--max-megapixels", "N", $"Refuse larger images. By default, {ImageReadOptions.DefaultMaxMegapixels}.",
        "a number over 0", text => Number(text) is > 0 and var limit ? limit : (double?)null);

    private readonly Option<int> seed = CommonOptions.Seed();
    private readonly ComputeOptionSet computeOptions = new();

    public PredictCommand()
        : base(
            "predict",
            "Score how good images look.",
            "biqa predict photo.jpg",
            "biqa predict photos --report photos.html --map maps",
            "biqa predict \"uploads/**/*.jpg\" --fail-under 40 --junit quality.xml",
            "biqa predict --from list.txt --output scores.csv --resume")
    {
        Add(paths);
        Option[] options =
        [
            from, model, format, output, resume, failUnder, junit, size, sampling, map, report, shard, maxMegapixels,
            seed,
        ];
        foreach (var option in options)
            Add(option);
        computeOptions.AddTo(this);
    }

    protected override ExitCode Run(ParseResult parsed)
    {
        var request = Read(parsed);
        request.Check();
        using var inputs = new PredictInputs(request);
        using var worker = new ImageWorker(request, computeOptions.Read(parsed), inputs.Known);
        // The model's file and a photo's full-size pixels have been used, and would otherwise add to the peak.
        ImageWorker.CollectGarbage();
        return new PredictRun(request, worker.Model, worker.GivesDeviation).Run(inputs, worker);
    }

    private static Option<string> Text(string name, string value, string description) => Parsed(
        name, value, description, "a path",
        text => text == "" || text.StartsWith("--", StringComparison.Ordinal) ? null : text)!;

    /// <param name="parse">Gives null for text that is not <paramref name="wanted"/>.</param>
    private static Option<T> Parsed<T>(
        string name, string value, string description, string wanted, Func<string, T> parse) =>
        new(name)
        {
            Description = description,
            HelpName = value,
            CustomParser = given =>
            {
                var result = parse(given.Tokens[0].Value);
                if (result is null)
                    given.AddError($"{name} is \"{given.Tokens[0].Value}\". Use {wanted}.");
                return result;
            },
        };

    private static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && double.IsFinite(number)
            ? number
            : null;

    private static OutputFormat FormatOf(string? file) => Path.GetExtension(file)?.ToLowerInvariant() switch
    {
        ".csv" => OutputFormat.Csv,
        ".json" => OutputFormat.Json,
        ".jsonl" or ".ndjson" => OutputFormat.Jsonl,
        _ => OutputFormat.Table,
    };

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
        var scoring = new ScoringOptions
        {
            NativeSize = parsed.GetValue(size) == Native,
            ShortSide = parsed.GetValue(size) is not Native and var side ? side : null,
            Sampling = parsed.GetResult(sampling) is null ? null : parsed.GetValue(sampling),
            Seed = parsed.GetValue(seed),
            MaxMegapixels = parsed.GetValue(maxMegapixels) ?? ImageReadOptions.DefaultMaxMegapixels,
        };
        var file = parsed.GetValue(output) is not "-" and var named ? named : null;
        var rowFormat = parsed.GetResult(format) is null ? FormatOf(file) : parsed.GetValue(format);
        return new PredictRequest(Paths(parsed), parsed.GetValue(model) ?? ModelFile.Builtin, scoring, rowFormat)
        {
            List = parsed.GetValue(from),
            Shard = parsed.GetValue(shard) ?? Shard.Whole,
            Output = file,
            Resume = parsed.GetValue(resume),
            FailUnder = parsed.GetValue(failUnder),
            JUnit = parsed.GetValue(junit),
            Maps = parsed.GetValue(map),
            Report = parsed.GetValue(report),
        };
    }
}
