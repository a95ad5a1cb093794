using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Pages;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Cli.Predict;
using HyperIqa.Core.FullReference;
using HyperIqa.Data.Files;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Sources;

/// <summary>Gives the scores of two sides, once it has made sure that they are on one scale.</summary>
internal sealed class SideScorer : IDisposable
{
    private readonly SideRequest request;
    private readonly Side[] sides;
    private readonly List<string> warnings = [];

    public SideScorer(SideRequest request, params Side[] sides)
    {
        this.request = request;
        this.sides = sides;
        var images = sides.Where(side => side.Table is null).Sum(side => side.Images.Count);
        RequireUsefulOptions(hasImages: images > 0);
        Model = images > 0 ? PredictModel.Open(request.Images, request.Compute, images) : null;
        RequireOneScale();
        var known = Model?.Scale.HigherIsBetter ?? Tables.Select(Direction).FirstOrDefault(each => each is not null);
        if (known is { } isHigher && request.HigherScoreIsBetter == !isHigher)
        {
            throw new BiqaException(
                $"with {Model?.Name ?? Measure}, {(isHigher ? "higher" : "lower")} is better. "
                + $"Leave out --{(isHigher ? "lower" : "higher")}-score-is-better.");
        }
        HigherIsBetter = known ?? request.HigherScoreIsBetter ?? DirectionByHeading();
    }

    /// <summary>Null if both sides are tables.</summary>
    public PredictModel? Model { get; }

    public bool HigherIsBetter { get; }

    /// <summary>What the scores are, such as "score" or "psnr".</summary>
    public string Measure =>
        Tables.OrderBy(IsUnnamed).Select(table => table.Heading).FirstOrDefault(heading => heading != "") ?? "score";

    /// <summary>All that <see cref="Warn"/> has said.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    private IEnumerable<ScoreTable> Tables => sides.Select(side => side.Table).OfType<ScoreTable>();

    public void Warn(string text)
    {
        warnings.Add(text);
        Messages.Warning(text);
    }

    /// <param name="places">Which of the side's images to score.</param>
    /// <returns>Each has a score or an error.</returns>
    public List<ImageResult> Score(Side side, IReadOnlyList<int> places)
    {
        if (side.Table is { } table)
        {
            var rows = ScoreFile.Rows(table);
            Prediction Row(int at) => rows[at] with { Path = side.Images[at].Path, Error = side.Images[at].Error };
            return [.. places.Select(at => new ImageResult(Row(at)))];
        }

        var jobs = places.Select(at => new ImageJob(side.Images[at], MapPath: null));
        var worker = new ImageWorker(request.Images, Model!.Model);
        var results = ProgressLine.Collect(
            $"scoring {side.Name}", places.Count, Pipeline.InOrder(jobs, worker.Count, worker.Do));
        foreach (var row in results.Select(result => result.Row).Where(row => row.Warnings.Count > 0))
            Warn($"{row.Path}: {row.Warnings[0]}");
        if (results.FindAll(result => result.Warning is not null) is [var first, .. var others])
            Warn($"{first.Row.Path}: {first.Warning}{(others.Count > 0 ? $" So were {others.Count} more." : "")}");
        return results;
    }

    /// <summary>Writes the page of <c>--report</c>, if it was asked for.</summary>
    public void WriteReport(Func<PageContext, string> render)
    {
        if (request.Report is not { } path)
            return;
        var origin = (Model is null ? "" : $"Scored with {Model.Description}. ")
            + (Tables.Any() ? $"Scores read from {Wording.List(Tables.Select(table => table.Path).Distinct())}. " : "")
            + $"{(HigherIsBetter ? "Higher" : "Lower")} is better.";
        var context = new PageContext(Path.GetDirectoryName(Path.GetFullPath(path))!, origin, warnings, new());
        AtomicFile.WriteText(path, render(context));
        if (context.Pictures.Unreadable is { Count: > 0 } unreadable)
            Messages.Warning($"the page cannot show {Wording.List(unreadable, 2)}. Check --data-root.");
        Messages.Note($"Wrote {path}");
    }

    public void Dispose() => Model?.Dispose();

    private static Metric? MetricOf(ScoreTable table) => Metrics.Find(table.Heading);

    /// <summary>Whether higher is better, if biqa made the scores.</summary>
    private static bool? Direction(ScoreTable table) =>
        MetricOf(table)?.HigherIsBetter ?? RecordOf(table)?.HigherIsBetter;

    /// <summary>Whether its heading, such as "score", does not say what was measured.</summary>
    private static bool IsUnnamed(ScoreTable table) =>
        table.Heading.Length == 0 || ColumnRole.Prediction.Matches(new SheetRow(1, [new(table.Heading)])).Count > 0;

    /// <summary>What the record that <c>predict</c> left beside a table says of its column of scores.</summary>
    private static ScoreSettings? RecordOf(ScoreTable table) => ScoreRecord.ReadSettings(table.Path)
        .Find(model => model.Column == (IsUnnamed(table) ? "score" : table.Heading));

    private void RequireUsefulOptions(bool hasImages)
    {
        var forImages = request.Images.MinSize is null ? request.ModelOptions : [.. request.ModelOptions, "--min-size"];
        if (!hasImages && forImages is [var option, ..])
            throw new BiqaException($"{option} is for images, and these scores come from tables. Leave it out.");
        if (!Tables.Any() && (request.ScoreColumn is not (null or "none") || request.HigherScoreIsBetter is not null))
        {
            throw new BiqaException(
                "--score-column and the flags for a direction are for tables of scores. Leave them out: a model knows "
                + "which way its scores run.");
        }
    }

    private void RequireOneScale()
    {
        var tables = Tables.ToList();
        if (tables is [var one, var other] && Wording.Key(one.Heading) != Wording.Key(other.Heading))
        {
            var columns = $"{one.Path} gives {Wording.Quote(one.Heading)}, and {other.Path} "
                + Wording.Quote(other.Heading);
            if (MetricOf(one) != MetricOf(other))
                throw new BiqaException($"{columns}. Choose a column that both have with --score-column.");
            if (!IsUnnamed(one) || !IsUnnamed(other))
                Warn($"{columns}. Check that they measure the same thing.");
        }
        if (Model is not null && tables is [var lone] && RecordOf(lone) is null)
        {
            if (MetricOf(lone) is { } metric)
            {
                throw new BiqaException(
                    $"{lone.Path} gives {metric.Name}, which cannot be set against a model's scores. Give two folders, "
                    + "or two tables from biqa compare.");
            }
            Warn($"nothing records which model made {lone.Path}. Check that it was {Model.Name}, with these options.");
        }

        string? Record(Side side) => (side.Table is { } table ? RecordOf(table) : Model!.Settings)?.Scoring;
        if (Tables.Any() && sides.Select(Record).ToList() is [{ } first, { } second] && first != second)
        {
            throw new BiqaException(
                $"{sides[0].Name} is scored with {first}, and {sides[1].Name} with {second}, so their scores "
                + "cannot be compared. Use the same model and options for both.");
        }
    }

    private bool DirectionByHeading()
    {
        var isHigher = Tables.All(IsUnnamed) ? true : KnownMeasures.IsHigherBetter(Measure) ?? throw new BiqaException(
            $"biqa does not know which way {Wording.Quote(Measure)} runs. "
            + "Pass --lower-score-is-better or --higher-score-is-better.");
        Messages.Note(
            $"note: a {(isHigher ? "higher" : "lower")} {Measure} is taken as better. "
            + $"If it is not, pass --{(isHigher ? "lower" : "higher")}-score-is-better.");
        return isHigher;
    }
}
