using HyperIqa.Cli.Options;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Methods;

namespace HyperIqa.Cli.Predict;

internal enum SortOrder
{
    Worst,
    Best,
}

internal enum RowChoice
{
    Failing,
    Passing,
}

/// <summary>The options of <c>biqa predict</c>. A null is an option that was left out.</summary>
internal sealed record PredictRequest(IReadOnlyList<string> Paths, string? Model, ScoringOptions Scoring)
{
    /// <summary>Those that are named after <see cref="Model"/>.</summary>
    public IReadOnlyList<string> OtherModels { get; init; } = [];

    public string? List { get; init; }

    public IReadOnlyList<string> Exclude { get; init; } = [];

    public int? MinSize { get; init; }

    public bool AllowEmpty { get; init; }

    public Shard Shard { get; init; } = Shard.Whole;

    public RowFormat Format { get; init; }

    public bool EndsWithNul { get; init; }

    public bool Explain { get; init; }

    public SortOrder? Sort { get; init; }

    public RowChoice? Only { get; init; }

    public string? Output { get; init; }

    public bool Resume { get; init; }

    public GateRules Gate { get; init; } = new();

    public string? JUnit { get; init; }

    public string? Summary { get; init; }

    public string? Maps { get; init; }

    public string? Report { get; init; }

    /// <summary>The command that scores the same images in the same way, with no gate and no output.</summary>
    public string ScoringCommand { get; init; } = "biqa predict";

    public bool NeedsFaults => Explain || Gate.FailOn.Count > 0 || Summary is not null;

    public ImageReadOptions Limit => Scoring.Limits;

    /// <summary>Finds now the slips that would cost a file, or show only at the end of a long run.</summary>
    public void Check()
    {
        if (Conflict() is { } conflict)
            throw new BiqaException(conflict);
        if (Maps is not null && File.Exists(Maps))
            throw new BiqaException($"{Maps} is a file, and --map takes a folder for its pictures. Name one.");

        var taken = new[] { List, Model, Gate.Baseline, Log.File }.OfType<string>().Concat(OtherModels)
            .Select(ImageFile.RealPath).ToHashSet();
        (string, string?)[] written =
            [("--output", Output), ("--junit", JUnit), ("--report", Report), ("--summary", Summary)];
        foreach (var (option, path) in written)
        {
            if (path is null)
                continue;
            if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
                throw new BiqaException($"{path} is a folder, and {option} takes a file. Name one.");
            if (ImageFile.IsMeantAsImage(path))
                throw new BiqaException(
                    $"{option} would write over the image {path}. Put a file's name after {option}.");
            if (!taken.Add(ImageFile.RealPath(path)))
                throw new BiqaException(
                    $"{option} would write over {path}, which another option names. Name another file.");
        }
    }

    private string? Conflict() => this switch
    {
        { Paths.Count: 0, List: null, AllowEmpty: false } =>
            "no image is named. Give files, folders or patterns, or --from LIST.",
        _ when Paths.Contains("-") && !File.Exists("-") =>
            "images are not read from standard input. To read their paths there, pass --from -.",
        _ when OtherModels.Prepend(Model).CountBy(name => name ?? "").FirstOrDefault(named => named.Value > 1).Key
            is { } repeated => $"--model {repeated} is given twice. Name each model once.",
        { OtherModels.Count: > 0, Format: RowFormat.Paths } =>
            "a further --model adds a column, and --format paths has none. Name one model, or use another format.",
        { Resume: true, Output: null } => "--resume continues a file. Name it with --output.",
        { Resume: true, Only: not null } =>
            "--resume needs every image's row in the file, and --only leaves some out. Drop one of the two.",
        { Resume: true, Format: RowFormat.Paths } =>
            "--resume needs the scores in the file, and --format paths has none. Use another format.",
        { Resume: true, Explain: false, Gate.FailOn.Count: > 0 } =>
            "to resume with --fail-on, the file must keep each image's faults. Add --explain.",
        { Only: not null, Gate.HasRule: false } =>
            "--only needs a gate that says what fails. Add --fail-under, --fail-on or --max-drop.",
        { EndsWithNul: true, Format: not RowFormat.Paths } => "--null is for a list of paths. Add --format paths.",
        { Gate: { MaxDrop: not null, Baseline: null } } =>
            "--max-drop compares with earlier scores. Name their file with --baseline.",
        { Gate: { Baseline: not null, HasRule: false } } =>
            "--baseline needs a gate that says what fails. Add --fail-under, --fail-on or --max-drop.",
        _ => null,
    };
}
