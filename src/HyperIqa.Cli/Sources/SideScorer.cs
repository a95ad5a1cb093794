using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Pages;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Cli.Predict;
using HyperIqa.Core.FullReference;
using HyperIqa.Data.Files;
using HyperIqa.Data.Tables;
using HyperIqa.Scoring.Methods.Niqe;
using HyperIqa.Scoring.ModelFiles.Downloads;

namespace HyperIqa.Cli.Sources;

/// <summary>Gives the scores of two sides, once it has made sure that they are on one scale.</summary>
internal sealed class SideScorer : IDisposable
{
    private readonly DecisionRequest request;
    private readonly Side[] sides;
    private readonly List<string> warnings = [];

    // Null if both sides are tables.
    private readonly PredictModel? model;

    public SideScorer(DecisionRequest request, params Side[] sides)
    {
        this.request = request;
        this.sides = sides;
        var images = sides.Where(side => side.Table is null).Sum(side => side.Images.Count);
        RequireUsefulOptions(hasImages: images > 0);
        model = images > 0 ? PredictModel.Open(request.Images, request.Compute, images) : null;
        RequireOneScale();
        HigherIsBetter = model?.Scale.HigherIsBetter ?? DirectionOfTables();
        if (request.LowerScoreIsBetter && HigherIsBetter)
        {
            throw new BiqaException(
                $"with {model?.Name ?? Measure}, higher is better. Leave out --lower-score-is-better.");
        }
    }

    public bool HigherIsBetter { get; }

    /// <summary>What the scores are, such as "score" or "psnr".</summary>
    public string Measure =>
        Tables.Select(table => table.Heading).FirstOrDefault(heading => heading.Length > 0) ?? "score";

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
            Prediction Row(int at) => new(side.Images[at].Path, table.Rows[at].Score, side.Images[at].Error);
            return [.. places.Select(at => new ImageResult(Row(at)))];
        }

        List<ImageJob> jobs = [.. places.Select(at => new ImageJob(side.Images[at], MapPath: null))];
        var worker = new ImageWorker(request.Images, model!.Model);
        var results = new List<ImageResult>(jobs.Count);
        using (var progress = new ProgressLine())
        {
            foreach (var result in Pipeline.InOrder(jobs, worker.Count, worker.Do))
            {
                results.Add(result);
                if (results.Count < jobs.Count)
                    progress.Report($"scoring {side.Name}", results.Count, jobs.Count);
            }
        }
        if (results.FindAll(result => result.Warning is not null) is [var first, .. var others])
            Warn($"{first.Row.Path}: {first.Warning}{(others.Count > 0 ? $" So were {others.Count} more." : "")}");
        return results;
    }

    /// <summary>Writes the page of <c>--report</c>, if it was asked for.</summary>
    public void WriteReport(Func<PageContext, string> render)
    {
        if (request.Report is not { } path)
            return;
        var origin = (model is null ? "" : $"Scored with {model.Description}. ")
            + (Tables.Any() ? $"Scores read from {Wording.List(Tables.Select(table => table.Path).Distinct())}. " : "")
            + $"{(HigherIsBetter ? "Higher" : "Lower")} is better.";
        var context = new PageContext(Path.GetDirectoryName(Path.GetFullPath(path))!, origin, warnings, new());
        AtomicFile.WriteText(path, render(context));
        if (context.Pictures.Unreadable is { Count: > 0 } unreadable)
            Messages.Warning($"the page cannot show {Wording.List(unreadable, 2)}. Check --data-root.");
        Messages.Note($"Wrote {path}");
    }

    public void Dispose() => model?.Dispose();

    private static Metric? MetricOf(ScoreTable table) => Metrics.Find(table.Heading);

    /// <summary>By a heading such as score_niqe, or by the record of the model.</summary>
    private static bool IsNiqe(ScoreTable table) =>
        Wording.Key(table.Heading) is NiqeKind.Method or $"score{NiqeKind.Method}"
        || RecordOf(table)?.Contains($"model {NiqeDownload.File.Sha256[..12]} ", StringComparison.Ordinal) == true;

    /// <summary>Whether its heading, such as "score", does not say what was measured.</summary>
    private static bool IsUnnamed(ScoreTable table) =>
        table.Heading.Length == 0 || ColumnRole.Prediction.Matches(new SheetRow(1, [new(table.Heading)])).Count > 0;

    /// <summary>The record that <c>predict</c> leaves beside a table speaks of its first column of scores.</summary>
    private static string? RecordOf(ScoreTable table) =>
        IsUnnamed(table) ? ScoreRecord.ReadSettings(table.Path).FirstOrDefault()?.Scoring : null;

    private void RequireUsefulOptions(bool hasImages)
    {
        var forImages = request.Images.MinSize is null ? request.ModelOptions : [.. request.ModelOptions, "--min-size"];
        if (!hasImages && forImages is [var option, ..])
            throw new BiqaException($"{option} is for images, and these scores come from tables. Leave it out.");
        if (!Tables.Any() && (request.ScoreColumn is not (null or "none") || request.LowerScoreIsBetter))
        {
            throw new BiqaException(
                "--score-column and --lower-score-is-better are for tables of scores. Leave them out: a model knows "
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
        if (model is not null && tables is [var lone] && RecordOf(lone) is null)
        {
            if (MetricOf(lone) is { } metric)
            {
                throw new BiqaException(
                    $"{lone.Path} gives {metric.Name}, which cannot be set against a model's scores. Give two folders, "
                    + "or two tables from biqa compare.");
            }
            Warn($"nothing records which model made {lone.Path}. Check that it was {model.Name}, with these options.");
        }

        string? Record(Side side) => side.Table is { } table ? RecordOf(table) : model!.Settings.Scoring;
        if (Tables.Any() && sides.Select(Record).ToList() is [{ } first, { } second] && first != second)
        {
            throw new BiqaException(
                $"{sides[0].Name} is scored with {first}, and {sides[1].Name} with {second}, so their scores "
                + "cannot be compared. Use the same model and options for both.");
        }
    }

    private bool DirectionOfTables()
    {
        var table = Tables.First();
        if (MetricOf(table) is { } metric)
            return metric.HigherIsBetter;
        if (Tables.Any(IsNiqe))
            return NiqeKind.Scale.HigherIsBetter;
        if (request.LowerScoreIsBetter)
            return false;
        var assumed = $"a higher {Measure} is taken as better. If it is not, pass --lower-score-is-better.";
        if (IsUnnamed(table))
            Messages.Note($"note: {assumed}");
        else
            Warn(assumed);
        return true;
    }
}
