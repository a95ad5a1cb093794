using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Pages;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Data.Files;
using HyperIqa.Data.Images.Archives;
using HyperIqa.Data.Tables;
using HyperIqa.Scoring.Faults;

namespace HyperIqa.Cli.Predict;

/// <summary>Scores the images of a request, and writes each thing that it asks for.</summary>
internal sealed class PredictRun(PredictRequest request, PredictModel model, OtherModels others, PredictInputs inputs)
{
    // One long path should not push every row's faults off the screen.
    private const int MaxPathWidth = 60;

    private readonly Tally tally = new();
    private readonly RowRanking ranking = new(model.Scale.HigherIsBetter);

    /// <summary>For the report and the summary.</summary>
    private readonly List<string> notes = [];
    private bool hasWarnedOfScale;
    private int resumed;

    /// <summary>The first input that may stand for many images, and could not be read.</summary>
    private string? unreadInput;

    public ExitCode Run()
    {
        var baseline = request.Gate.Baseline is null
            ? null
            : Baseline.Read(request.Gate, model.Settings, model.Scale, request.ScoringCommand);
        var gate = QualityGate.For(request.Gate, model, baseline);
        CheckFaults();
        ExplainGate(gate);
        var repacker = request.Repack is null ? null : new Repacker(request.Repack, request);
        using var file = request.Output is { } path && !AtomicFile.IsDevice(path)
            ? new OutputFile(path, Layout(), [model.Settings, .. others.Settings], request.Resume)
            : null;
        using var stream = file is null ? new RowStream(Layout(), request.Output) : null;
        using var page = request.Report is null ? null : new ScorePage(request.Report);
        var verdicts = request is { JUnit: null, Summary: null, Sort: null } ? null : new List<Verdict>();
        bool Write(Verdict verdict)
        {
            file?.Write(verdict);
            return stream?.Write(verdict) ?? true;
        }

        using (var progress = new ProgressLine())
        {
            var worker = new ImageWorker(request, model.Model, others, file);
            var judged = Judge(gate, Score(worker, file, progress)).Concat(JudgeSmallImages(gate, worker, file));
            foreach (var (result, verdict) in judged)
            {
                if (request.Sort is null && IsShown(verdict) && !Write(verdict))
                    return AfterClosedPipe();
                tally.Add(verdict);
                Tell(result, verdict, progress);
                verdicts?.Add(verdict);
                repacker?.Add(verdict);
                page?.Add(verdict, result.Thumbnail, request.Maps is null ? null : result.Row.Map);
            }
        }
        if (request.Sort is null || ranking.Sort(verdicts!.Where(IsShown), request.Sort).All(Write))
            stream?.End();

        var counts = CountImages(baseline);
        var gateError = GateError(baseline);
        if (file is not null && gateError is null)
            Commit(file);
        WriteReports(verdicts, page, gate, counts, gateError);
        if (gateError is null)
            repacker?.Write();
        Conclude(gate, counts, gateError);
        return gateError is null ? tally.ExitCode : ExitCode.BadInput;
    }

    private void CheckFaults()
    {
        if (request.SortingFault is { } fault)
            model.RequireFaults([fault], "--sort");
        if (!request.NeedsFaults || model.Traits.KnowsFaults)
            return;
        var small = FaultNames.Of(Fault.Small);
        if (request.Explain || request.Strengths || request.Summary is not null)
            Messages.Warning($"{model.Name} knows no faults, so the only one that can be named is {small}.");
        notes.Add($"This model knows no faults, so the only one that can be named is {small}.");
    }

    private void ExplainGate(QualityGate gate)
    {
        var (scale, limit) = (model.Scale, request.Gate.FailUnder);
        if (limit is not null && !scale.HigherIsBetter)
            Messages.Note($"With this model lower is better, so a score {gate.Limit} fails.");
        if (limit < scale.Min || limit > scale.Max)
        {
            Messages.Warning(
                $"--fail-under {limit} is outside this model's {(scale.IsUnbounded ? "usual range" : "scale")}, "
                + $"{scale.Min:0.##} to {scale.Max:0.##}.");
        }
    }

    private RowLayout Layout() => new(request.Format)
    {
        HasDeviations = model.Traits.GivesDeviation,
        OtherScores = others.Columns,
        HasFaults = request.Explain,
        Strengths = request.Strengths ? model.Faults : [],
        HasDuplicates = request.Duplicates,
        EndsWithNul = request.EndsWithNul,
        PathWidth = Math.Min(inputs.LongestPath, MaxPathWidth),
    };

    /// <summary>Gives each image's result in the order of the inputs, once it is safe from a kill.</summary>
    private IEnumerable<ImageResult> Score(ImageWorker worker, OutputFile? file, ProgressLine progress)
    {
        // Rows that reach the terminal as they come, straight or through a pipe, are their own progress.
        var showsProgress = request is not { Output: null, Sort: null, FindsDuplicates: false, Gate.WorstPercent: null }
            || Console.IsErrorRedirected || RowStream.IsFile;
        foreach (var (index, result) in Pipeline.InOrder(inputs.Jobs, worker.Count, worker.Do).Index())
        {
            file?.Keep(result.Row, result.IsResumed);
            if (result.Row.Error is not null && MayStandForMany(result.Row))
                unreadInput ??= result.Row.Path;
            if (result.IsResumed)
                resumed++;
            else if (showsProgress && index + 1 != inputs.Known?.Count)
                progress.Report("scoring", index + 1 - resumed, inputs.Known?.Count - resumed ?? 0);
            yield return result;
        }
    }

    /// <summary>Judges each result as it comes, unless an option needs them all first.</summary>
    private IEnumerable<(ImageResult Result, Verdict Verdict)> Judge(QualityGate gate, IEnumerable<ImageResult> results)
    {
        if (request is { FindsDuplicates: false, Gate.WorstPercent: null })
            return results.Select(result => (result, gate.Judge(result.Row)));
        List<ImageResult> all = request.FindsDuplicates ? ranking.MarkDuplicates([.. results]) : [.. results];
        var worst = ranking.WorstShare(all, request.Gate.WorstPercent ?? 0);
        return all.Select((result, index) => (result, gate.Judge(result.Row, worst.Contains(index))));
    }

    /// <summary>The images of the baseline that have become too small. They come after the others.</summary>
    private IEnumerable<(ImageResult, Verdict)> JudgeSmallImages(QualityGate gate, ImageWorker worker, OutputFile? file)
    {
        if (request.MinSize is not { } minSize)
            yield break;
        var suspects = inputs.Small.FindAll(image => gate.MayHaveShrunk(image, minSize));
        foreach (var (image, result) in Pipeline.InOrder(suspects, worker.Count, each => (each, worker.Do(each.Job))))
        {
            if (gate.JudgeSmall(result.Row, image, minSize) is not { } verdict)
                continue;
            inputs.CountSmallAsJudged();
            file?.Keep(result.Row, result.IsResumed);
            yield return (result with { Warning = null }, verdict);
        }
    }

    /// <summary>Whether an error row is about a mistyped path, a folder or an archive.</summary>
    private bool MayStandForMany(Prediction row) => Directory.Exists(row.Path) || Archive.IsArchive(row.Path)
        || (row.ErrorKind == ErrorKind.ImageNotFound && request.Paths.Contains(row.Path));

    private void Commit(OutputFile file)
    {
        var slip = unreadInput is not null ? $"{unreadInput} could not be read"
            : tally.HasScores || (request.AllowEmpty && tally.AllPassed) ? null
            : "no image was scored";
        if (slip is not null && file.ScoresAtStake is > 0 and var lost)
        {
            throw new BiqaException(
                $"{slip}, so {request.Output} is left as it was: it would lose {Wording.Count(lost, "score")}. "
                + "Check the inputs, or delete it.");
        }
        file.Commit();
        if (request.Resume)
            Messages.Note($"Kept the scores of {Wording.Count(resumed, "image")} whose contents were on record.");
        if (file.OtherRows.Count is > 0 and var kept)
        {
            Messages.Note(
                $"{request.Output} has {Wording.Count(kept, "row")} for other images, which it keeps."
                + (file.KnowsEveryModel ? "" : " Nothing records their model, so the file's record names none."));
        }
    }

    // An unreadable image neither fails nor passes, so that no command after a pipe moves or deletes it.
    private bool IsShown(Verdict verdict) => verdict.Row.Error is not null
        ? request.Only is null && request.Format != RowFormat.Paths
        : request.Only is null || verdict.Fails == (request.Only == RowChoice.Failing);

    private void Tell(ImageResult result, Verdict verdict, ProgressLine progress)
    {
        var row = result.Row;
        var isShown = IsShown(verdict);
        if (result.MovesScale && !hasWarnedOfScale)
        {
            const string Moved = "--size scores images at another size than the model learnt from, which moves the "
                + "scale. Compare these scores only with others of the same --size, and choose a gate for them.";
            hasWarnedOfScale = true;
            progress.Note($"warning: {Moved}");
            notes.Add(Moved);
        }
        foreach (var warning in row.Warnings.Append(result.Warning).Concat(result.Gaps).OfType<string>())
            progress.Note($"warning: {row.Path}: {warning}");
        if (verdict.Failure is { } failure)
            progress.Note($"fail: {row.Path}: {failure}");
        var isLineOfPaths = isShown && request is { Format: RowFormat.Paths, EndsWithNul: false };
        if (isLineOfPaths && Messages.Printable(row.Path) != row.Path)
            progress.Note($"warning: {row.Path}: control characters are spelt out. Pass --null for the exact name.");

        // At a terminal, the row itself says it.
        if (row.Error is not null && (!isShown || request.Output is not null || Console.IsOutputRedirected))
            progress.Note($"error: {row.Path}: {row.Error}");
    }

    // The reader has all the rows that it wants. But a gate has not seen every image, and other files are unwritten.
    private ExitCode AfterClosedPipe() =>
        tally.ExitCode == ExitCode.GateFailed ? ExitCode.GateFailed
        : request is { Gate.HasRule: false, JUnit: null, Report: null, Summary: null, Maps: null, Repack: null }
            ? ExitCode.Done
        : ExitCode.Interrupted;

    /// <returns>Null without a gate.</returns>
    private GateCounts? CountImages(Baseline? baseline)
    {
        if (baseline is not null || inputs.Known is null)
            inputs.TellPassedOver();
        if (baseline is null)
            return request.Gate.HasRule ? tally.Counts(inputs.LeftOut, gone: null) : null;
        inputs.Unopened.ForEach(baseline.LeaveOut);
        foreach (var warning in baseline.Warnings(request.Gate.ChecksShapes))
            Messages.Warning(warning);
        var (gone, notAmongInputs) = baseline.CountUnmatched();
        var counts = tally.Counts(inputs.LeftOut + notAmongInputs, gone);
        if (counts.New > 0 && !request.Gate.HasLimit)
        {
            const string Unjudged = "--max-drop cannot fail a new image. Add --fail-under to set a limit for those.";
            Messages.Warning(Unjudged);
            notes.Add(Unjudged);
        }
        return counts;
    }

    private string? GateError(Baseline? baseline) =>
        request is { Gate.HasRule: true, AllowEmpty: false } && inputs.IsAllPassedOver
            ? "--exclude or --min-size left out every image, so the gate checked none. Check those options, or pass "
                + "--allow-empty if that is expected."
            : request.Gate.HasRule && tally.FoundNothing
            ? "none of the files is there, so the gate checked nothing. Check the paths."
            : baseline?.Error(request.AllowEmpty);

    private void WriteReports(
        List<Verdict>? verdicts, ScorePage? page, QualityGate gate, GateCounts? counts, string? gateError)
    {
        if (request.JUnit is not null)
            JUnitFile.Write(request.JUnit, verdicts!, gateError);
        if (request is { Summary: null, Report: null })
            return;
        var run = new RunDescription(model.Description, model.Scale.HigherIsBetter, gate.Description)
        {
            Notes = [.. notes, .. inputs.PassedOver],
            Counts = counts,
            GateError = gateError,
        };
        if (request.Summary is not null)
            SummaryFile.Write(request.Summary, verdicts!, run);
        page?.Write(run);
    }

    private void Conclude(QualityGate gate, GateCounts? counts, string? gateError)
    {
        var isByScoreAlone = request.Gate is { FailOn.Count: 0, FailsOnDuplicates: false, Baseline: null };
        var failing = isByScoreAlone && !tally.HasWarnings ? gate.Limit : "failing";
        if (gateError is not null)
            Messages.Error($"{gateError} {counts}");
        else if (counts is not null)
            Messages.Note(tally.Describe(failing, counts));
        else if (!tally.AllPassed || request.Output is not null)
            Messages.Note(tally.Describe());
    }
}
