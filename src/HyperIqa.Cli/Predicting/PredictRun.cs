using System.Diagnostics;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Cli.Reports;
using HyperIqa.Data.Files;
using HyperIqa.Data.Images;
using HyperIqa.Data.Tables;
using HyperIqa.Scoring.Faults;

namespace HyperIqa.Cli.Predicting;

/// <summary>Scores the images of a request, and writes each thing that it asks for.</summary>
internal sealed class PredictRun(PredictRequest request, PredictModel model, PredictInputs inputs, ImageWorker worker)
{
    // One long path should not push every row's faults off the screen.
    private const int MaxPathWidth = 60;

    private readonly Tally tally = new();

    /// <summary>For the report and the summary.</summary>
    private readonly List<string> notes = [];
    private bool hasWarnedOfScale;

    public ExitCode Run()
    {
        CheckFaults();
        var baseline = ReadBaseline();
        var gate = new QualityGate(request.Gate, model.Info.Scale.HigherIsBetter, baseline, model.Tolerance);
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
        var (done, total) = (0, (inputs.Known?.Count ?? 0) - earlier.Scored.Count());
        foreach (var result in Pipeline.InOrder(jobs, worker.Count, worker.Do))
        {
            var verdict = gate.Judge(result.Row);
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
        if (baseline?.MismatchWarning() is { } mismatch)
            Messages.Warning(mismatch);
        WriteReports(gate, verdicts, page);
        Conclude(gate);
        return tally.ExitCode;
    }

    private static void RequireWritable(string path)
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
        if (!request.NeedsFaults || model.KnowsFaults)
            return;
        var small = FaultNames.Of(Fault.Small);
        if (request.Gate.FailOn.FirstOrDefault(fault => fault != small) is { } unknown)
        {
            throw new BiqaException(
                $"{model.Name} knows no faults, so --fail-on could never find an image {unknown}. "
                + $"Gate on the score with --fail-under, or on the size with --fail-on {small}.");
        }
        if (request.Explain || request.Summary is not null)
            Messages.Warning($"{model.Name} knows no faults, so the only one that can be named is {small}.");
        notes.Add($"This model knows no faults, so the only one that can be named is {small}.");
    }

    private Baseline? ReadBaseline()
    {
        if (request.Gate.Baseline is null)
            return null;
        var clock = Stopwatch.StartNew();
        var baseline = Baseline.Read(request.Gate, model.Settings, model.Info.Scale, model.Tolerance);
        Log.Detail("Read the baseline {Path} in {Seconds:0.000} s", request.Gate.Baseline, clock.Elapsed.TotalSeconds);
        return baseline;
    }

    private void ExplainGate(QualityGate gate)
    {
        var (scale, limit) = (model.Info.Scale, request.Gate.FailUnder);
        if (limit is not null && !scale.HigherIsBetter)
            Messages.Note($"With this model lower is better, so a score {gate.Limit} fails.");
        if (limit < scale.Min || limit > scale.Max)
            Messages.Warning(
                $"--fail-under {limit} is outside this model's scale, {scale.Min:0.##} to {scale.Max:0.##}.");
    }

    private IRowSink OpenSink()
    {
        var layout = new RowLayout(request.Format)
        {
            HasDeviations = model.GivesDeviation,
            HasFaults = request.Explain,
            EndsWithNul = request.EndsWithNul,
            PathWidth = Math.Min(inputs.Known?.Max(job => (int?)job.Input.Path.Length) ?? 0, MaxPathWidth),
        };
        var order = request.Sort is { } sort
            ? new RowOrder(LowestFirst: (sort == SortOrder.Worst) == model.Info.Scale.HigherIsBetter)
            : null;
        if (request.Output is { } path && !AtomicFile.IsDevice(path))
            return OpenFile(path, layout, order);
        IRowSink sink = request.Output is null
            ? new StandardOutput(layout)
            : OutputFile.Open(request.Output, layout, model.Settings, resumption: null);
        return order is null ? sink : new SortedRows(sink, order);
    }

    private OutputFile OpenFile(string path, RowLayout layout, RowOrder? order)
    {
        double? ScoreAgain(string image) => worker.Do(new ImageJob(new ImageInput(image, image), null)).Row.Score;
        var resumption = !request.Resume ? null : new Resumption(
            [.. inputs.Known!.Select(job => job.Input.Path)],
            parts => JoinedShards.RequireOneModel(path, parts, ScoreAgain, model.Tolerance))
        {
            BeforeUpgrades = model.SettingsBeforeUpgrades,
        };
        var file = OutputFile.Open(path, layout, model.Settings, resumption, order);

        var resumed = file.Earlier.Scored.Count();
        if (resumed > 0)
            Messages.Note($"{path} has the scores of {resumed} of the {inputs.Known!.Count} images already.");
        if (file.Earlier.Foreign.Count > 0)
            Messages.Note(
                $"{path} has {Wording.Count(file.Earlier.Foreign.Count, "row")} for other images, which it keeps.");
        if (file.HasUnknownModel)
        {
            Messages.Note($"note: {path} has no record of its model, so its scores are taken to be this one's.");
            notes.Add($"The model of {Wording.Count(resumed, "score")} that came from an earlier run is not known.");
        }
        if (file.HasEarlierBuiltin)
        {
            Messages.Warning(
                $"{path} has scores from the built-in model of an earlier release, and keeps them. They are on the "
                + "same scale, but that model passed some ruined photos. Leave out --resume to score them again.");
            notes.Add("Some scores came from an earlier run, with the built-in model of an earlier release.");
        }
        return file;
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
        if (result.Warning is not null)
            progress.Note($"warning: {row.Path}: {result.Warning}");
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

    private void WriteReports(QualityGate gate, List<Verdict>? verdicts, ScorePage? page)
    {
        if (request.JUnit is not null)
            JUnitFile.Write(request.JUnit, verdicts!);
        if (request is { Summary: null, Report: null })
            return;
        var run = new RunDescription(model.Description, model.Info.Scale.HigherIsBetter, gate.Description)
        {
            Notes = [.. notes, .. inputs.PassedOver],
        };
        if (request.Summary is not null)
            SummaryFile.Write(request.Summary, verdicts!, run);
        page?.Write(run);
    }

    private void Conclude(QualityGate gate)
    {
        if (tally.IsUneventful && request.Output is null)
            return;
        Messages.Note(tally.Describe(request.Gate switch
        {
            { HasRule: false } => null,
            { FailOn.Count: 0, Baseline: null } => gate.Limit,
            _ => "failing",
        }));
    }
}
