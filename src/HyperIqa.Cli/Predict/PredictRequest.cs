using HyperIqa.Cli.Options;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Methods;

namespace HyperIqa.Cli.Predict;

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

    public bool Strengths { get; init; }

    public bool Duplicates { get; init; }

    /// <summary>"worst", "best", or the name of a fault.</summary>
    public string? Sort { get; init; }

    public RowChoice? Only { get; init; }

    public string? Output { get; init; }

    public bool Resume { get; init; }

    public GateRules Gate { get; init; } = new();

    public string? JUnit { get; init; }

    public string? Summary { get; init; }

    public string? Maps { get; init; }

    public string? Report { get; init; }

    public string? Repack { get; init; }

    /// <summary>The command that scores the same images in the same way, with no gate and no output.</summary>
    public string ScoringCommand { get; init; } = "biqa predict";

    public string? SortingFault => Sort is RowRanking.Worst or RowRanking.Best ? null : Sort;

    public bool NeedsFaults => Explain || Strengths || Gate.FailOn.Count > 0 || (Summary ?? SortingFault) is not null;

    public bool FindsDuplicates => Duplicates || Gate.FailsOnDuplicates;

    public ImageReadOptions Limit => Scoring.Limits;

    /// <summary>Finds now the slips that would cost a file, or show only at the end of a long run.</summary>
    public void Check()
    {
        if (Conflict() is { } conflict)
            throw new BiqaException(conflict);
        if (Maps is not null && File.Exists(Maps))
            throw new BiqaException($"{Maps} is a file, and --map takes a folder for its pictures. Name one.");
        var rows = new OutputPath("--output", Output, "csv tsv json jsonl ndjson", Mark: null);
        OutputPath.Check(
            [rows, JUnitFile.At(JUnit), OutputPath.Report(Report), SummaryFile.At(Summary)],
            [List, Model, Gate.Baseline, .. OtherModels]);
    }

    private string? Conflict() => this switch
    {
        { Paths.Count: 0, List: null, AllowEmpty: false } =>
            "no image is named. Give files, folders or patterns, or --from LIST.",
        _ when OtherModels.Prepend(Model).CountBy(name => name ?? "").FirstOrDefault(named => named.Value > 1).Key
            is { } repeated => $"--model {repeated} is given twice. Name each model once.",
        { OtherModels.Count: > 0, Format: RowFormat.Paths } =>
            "a further --model adds a column, and --format paths has none. Name one model, or use another format.",
        { Resume: true, Output: null } => "--resume continues a file. Name it with --output.",
        { Resume: true, Only: not null } =>
            "--resume needs every image's row in the file, and --only leaves some out. Drop one of the two.",
        { Resume: true, Format: RowFormat.Paths } =>
            "--resume needs the scores in the file, and --format paths has none. Use another format.",
        { Duplicates: true, Format: RowFormat.Paths, Gate.FailsOnDuplicates: false } =>
            "--duplicates adds a column, and --format paths has none. To sort them out, pass --fail-on duplicate.",
        { Strengths: true, Format: RowFormat.Paths } =>
            "--strengths adds columns, and --format paths has none. To rank by a fault, pass it to --sort.",
        { Only: not null, Gate.HasRule: false } =>
            "--only needs a gate that says what fails. Add --fail-under, --fail-on or --max-drop.",
        { EndsWithNul: true, Format: not RowFormat.Paths } => "--null is for a list of paths. Add --format paths.",
        { Gate: { MaxDrop: not null, Baseline: null } } =>
            "--max-drop compares with earlier scores. Name their file with --baseline.",
        { Gate: { AllowsReshaping: true, MaxDrop: null } } => $"{Reshaping.Flag} is for --max-drop. Leave it out.",
        { Gate: { Baseline: not null, HasRule: false } } =>
            "--baseline needs a gate that says what fails. Add --fail-under, --fail-on or --max-drop.",
        _ => null,
    };
}
