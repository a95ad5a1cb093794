using System.Diagnostics;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Pages;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Data.Files;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Faults;

namespace HyperIqa.Cli.Predict;

/// <summary>Scores the images of a request, and writes each thing that it asks for.</summary>
internal sealed class PredictRun(
    PredictRequest request, PredictModel model, OtherModels others, PredictInputs inputs, ImageWorker worker)
{
    // One long path should not push every row's faults off the screen.
    private const int MaxPathWidth = 60;

    private readonly Tally tally = new();

    /// <summary>For the report and the summary.</summary>
    private readonly List<string> notes = [];
    private bool hasWarnedOfScale;

    private ScoreSettings Settings => model.Settings with { Others = others.Settings };

    public ExitCode Run()
    {
        CheckFaults();
        var baseline = ReadBaseline();
        var gate = new QualityGate(request.Gate, model.Scale.HigherIsBetter, baseline);
        ExplainGate(gate);
        foreach (var path in new[] { request.JUnit, request.Report, request.Summary }.OfType<string>())
            RequireWritable(path);
        using var sink = OpenSink();
        using var page = request.Report is null ? null : new ScorePage(request.Report);
        var verdicts = request is { JUnit: null, Summary: null } ? null : new List<Verdict>();

        var earlier = (sink as OutputFile)?.Earlier ?? EarlierRows.None;
        var jobs = inputs.Jobs.Select((job, index) => job with { Earlier = earlier[index] });

        // Rows that reach the terminal, straight or through a pipe, are their own progress.
        using var progress = new ProgressLine();
        var showsProgress = sink is not StandardOutput || Console.IsErrorRedirected || StandardOutput.IsFile;
        var (done, total) = (0, (inputs.Known?.Count ?? 0) - earlier.Scored.Count(IsComplete));
        var judged = Pipeline.InOrder(jobs, worker.Count, Do).Select(result => (result, gate.Judge(result.Row)));
        foreach (var (result, verdict) in judged.Concat(JudgeSmallImages(gate)))
        {
            var isShown = IsShown(verdict);
            if (isShown && !sink.Write(result.Row))
                return AfterClosedPipe();
            tally.Add(verdict);
            Tell(result, verdict, isShown, progress);
            verdicts?.Add(verdict);
            page?.Add(verdict, result.Thumbnail, result.Map);
            if (showsProgress && !result.IsResumed && ++done < total)
                progress.Report("scoring", done, total);
        }

        // Sorted rows come only now, and must not start on a line of progress.
        progress.Dispose();
        sink.End();
        var counts = CountImages(baseline);
        var gateError = GateError(baseline);
        WriteReports(verdicts, page, gate, counts, gateError);
        Conclude(gate, counts, gateError);
        return gateError is null ? tally.ExitCode : ExitCode.BadInput;
    }

    public static void RequireWritable(string path)
    {
        try
        {
            if (AtomicFile.IsDevice(path))
                return;
            var trial = $"{path}.{Path.GetRandomFileName()}";
            AtomicFile.WriteText(trial, "");
            File.Delete(trial);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BiqaException($"{path} cannot be written. Check its folder, or name another file.", error);
        }
    }

    private void CheckFaults()
    {
        if (!request.NeedsFaults)
            return;
        var (known, small) = (model.Faults, FaultNames.Of(Fault.Small));
        var asked = request.Gate.FailsOnAny && known.Count > 1 ? known : request.Gate.FailOn;
        if (asked.Except(known).FirstOrDefault() is { } unknown)
        {
            throw new BiqaException(known.Count > 1
                ? $"{model.Name} does not know the fault {unknown}, so --fail-on could never find it. Use the built-in "
                    + $"model, or some of {string.Join(", ", known)}."
                : $"{model.Name} knows no faults, so --fail-on could never find an image {unknown}. "
                    + $"Gate on the score with --fail-under, or on the size with --fail-on {small}.");
        }
        if (known.Count > 1)
            return;
        if (request.Explain || request.Summary is not null)
            Messages.Warning($"{model.Name} knows no faults, so the only one that can be named is {small}.");
        notes.Add($"This model knows no faults, so the only one that can be named is {small}.");
    }

    private Baseline? ReadBaseline()
    {
        if (request.Gate.Baseline is null)
            return null;
        var clock = Stopwatch.StartNew();
        var baseline = Baseline.Read(request.Gate, model.Settings, model.Scale, request.ScoringCommand);
        Log.Detail("Read the baseline {Path} in {Seconds:0.000} s", request.Gate.Baseline, clock.Elapsed.TotalSeconds);
        return baseline;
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

    private IRowSink OpenSink()
    {
        var layout = new RowLayout(request.Format)
        {
            HasDeviations = model.Traits.GivesDeviation,
            OtherScores = others.Columns,
            HasFaults = request.Explain,
            EndsWithNul = request.EndsWithNul,
            PathWidth = Math.Min(inputs.Known?.Max(job => (int?)job.Input.Path.Length) ?? 0, MaxPathWidth),
        };
        var order = request.Sort is { } sort
            ? new RowOrder(LowestFirst: (sort == SortOrder.Worst) == model.Scale.HigherIsBetter)
            : null;
        if (request.Output is { } path && !AtomicFile.IsDevice(path))
            return OpenFile(path, layout, order);
        IRowSink sink = request.Output is null
            ? new StandardOutput(layout)
            : OutputFile.Open(request.Output, layout, Settings, resumption: null);
        return order is null ? sink : new SortedRows(sink, order);
    }

    private OutputFile OpenFile(string path, RowLayout layout, RowOrder? order)
    {
        Prediction ScoreAgain(string image) => worker.Do(new ImageJob(new ImageInput(image, image), null)).Row;
        var resumption = !request.Resume ? null : new Resumption(
            [.. inputs.Known!.Select(job => job.Input.Path)],
            parts => JoinedShards.RequireSameModels(path, parts, ScoreAgain, model, others));
        var lastWritten = File.GetLastWriteTimeUtc(path);
        var file = OutputFile.Open(path, layout, Settings, resumption, order);
        if (resumption is not null)
            notes.AddRange(ResumeNotes.Tell(request, file, inputs.Known!.Count, IsComplete, lastWritten));
        return file;
    }

    /// <summary>Whether an earlier run's row has all that this run needs. A fault may have been retyped.</summary>
    private bool IsComplete(Prediction row) =>
        !request.NeedsFaults || (row.IsExplained && row.Faults.All(FaultNames.All.Contains));

    private ImageResult Do(ImageJob job)
    {
        if (job.Earlier is null || IsComplete(job.Earlier))
            return worker.Do(job);
        var result = worker.Do(job with { Earlier = null });
        return result.Row.Error is null ? result : new ImageResult(job.Earlier, IsResumed: true);
    }

    /// <summary>The images of the baseline that have become too small. They come after the others.</summary>
    private IEnumerable<(ImageResult Result, Verdict Verdict)> JudgeSmallImages(QualityGate gate)
    {
        if (request.MinSize is not { } minSize)
            yield break;
        var suspects = inputs.Small.FindAll(image => gate.MayHaveShrunk(image, minSize));
        foreach (var (image, result) in Pipeline.InOrder(suspects, worker.Count, each => (each, worker.Do(each.Job))))
        {
            if (gate.JudgeSmall(result.Row, image, minSize) is not { } verdict)
                continue;
            inputs.CountSmallAsJudged();
            yield return (result with { Warning = null }, verdict);
        }
    }

    // An unreadable image neither fails nor passes, so that no command after a pipe moves or deletes it.
    private bool IsShown(Verdict verdict) => verdict.Row.Error is not null
        ? request.Only is null && request.Format != RowFormat.Paths
        : request.Only is null || verdict.Fails == (request.Only == RowChoice.Failing);

    private void Tell(ImageResult result, Verdict verdict, bool isShown, ProgressLine progress)
    {
        var row = result.Row;
        if (result.MovesScale && !hasWarnedOfScale)
        {
            const string Moved = "--size scores images at another size than the model learnt from, which moves the "
                + "scale. Compare these scores only with others of the same --size, and choose a gate for them.";
            hasWarnedOfScale = true;
            progress.Note($"warning: {Moved}");
            notes.Add(Moved);
        }
        foreach (var warning in result.Gaps.Prepend(result.Warning).OfType<string>())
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
        : request is { Gate.HasRule: false, JUnit: null, Report: null, Summary: null, Maps: null } ? ExitCode.Done
        : ExitCode.Interrupted;

    /// <returns>Null without a gate.</returns>
    private GateCounts? CountImages(Baseline? baseline)
    {
        if (baseline is null)
            return request.Gate.HasRule ? tally.Counts(inputs.LeftOut, gone: null) : null;
        inputs.TellPassedOver();
        inputs.Unopened.ForEach(baseline.LeaveOut);
        foreach (var warning in baseline.Warnings())
            Messages.Warning(warning);
        var (gone, notAmongInputs) = baseline.CountUnmatched();
        var counts = tally.Counts(inputs.LeftOut + notAmongInputs, gone);
        if (counts.New > 0 && request.Gate is { FailUnder: null, FailOn.Count: 0 })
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
        var failing = request.Gate is { FailOn.Count: 0, Baseline: null } ? gate.Limit : "failing";
        if (gateError is not null)
            Messages.Error($"{gateError} {counts}");
        else if (counts is not null)
            Messages.Note(tally.Describe(failing, counts));
        else if (!tally.AllPassed || request.Output is not null)
            Messages.Note(tally.Describe());
    }
}
