using HyperIqa.Cli.Output;
using HyperIqa.Data.Files;
using HyperIqa.Data.Tables;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Cli.Predicting;

/// <summary>Scores the images of a request, and writes each thing that it asks for.</summary>
/// <param name="deviations">Whether the model gives them.</param>
internal sealed class PredictRun(PredictRequest request, ModelInfo model, bool deviations)
{
    private readonly Lazy<string> settings = new(() => request.Settings(model));
    private readonly QualityGate? gate =
        request.FailUnder is { } limit ? new(limit, model.Scale.HigherIsBetter) : null;
    private int scored, unreadable, failed;

    public ExitCode Run(PredictInputs inputs, ImageWorker worker)
    {
        ExplainGate();
        foreach (var path in new[] { request.JUnit, request.Report }.OfType<string>())
            RequireWritable(path);
        using var sink = OpenSink(inputs);
        using var page = request.Report is null
            ? null
            : new ScorePage(settings.Value, model.Scale.HigherIsBetter, gate);
        var rows = request.JUnit is null ? null : new List<Prediction>();

        var file = sink as OutputFile;
        var jobs = inputs.Jobs.Select((job, index) => job with { EarlierScore = file?.EarlierScore(index) });

        // Rows that reach the terminal, straight or through a pipe, are their own progress.
        using var progress = new ProgressLine();
        var showsProgress = file is not null || Console.IsErrorRedirected || StandardOutput.IsFile;
        var (done, total) = (0, (inputs.Known?.Count ?? 0) - (file?.ResumedRows ?? 0));
        foreach (var result in Pipeline.InOrder(jobs, worker.Count, worker.Do))
        {
            if (!sink.Write(result.Row))
                return AfterClosedPipe();
            Tell(result, progress);
            rows?.Add(result.Row);
            page?.Add(result.Row, result.Thumbnail);
            if (showsProgress && !result.IsResumed && ++done < total)
                progress.Report("scoring", done, total);
        }

        sink.End();
        if (rows is not null)
            JUnitFile.Write(request.JUnit!, rows, gate);
        page?.Write(request.Report!);
        return Conclude(progress);
    }

    private static void RequireWritable(string path)
    {
        try
        {
            var trial = $"{path}.{Path.GetRandomFileName()}";
            AtomicFile.WriteText(trial, "");
            File.Delete(trial);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BiqaException($"{path} cannot be written. Check its folder, or name another file.", error);
        }
    }

    private void ExplainGate()
    {
        var scale = model.Scale;
        if (gate is { HigherIsBetter: false })
            Messages.Note($"With this model lower is better, so a score {gate.Wording} fails.");
        if (gate?.Limit < scale.Min || gate?.Limit > scale.Max)
            Messages.Warning(
                $"--fail-under {gate.Limit} is outside this model's scale, {scale.Min:0.##} to {scale.Max:0.##}.");
    }

    private IRowSink OpenSink(PredictInputs inputs)
    {
        if (request.Output is null)
            return new StandardOutput(request.Format, deviations);
        var resumed = request.Resume ? inputs.Known!.Select(job => job.Input.Path).ToList() : null;
        var file = OutputFile.Open(request.Output, request.Format, settings.Value, resumed, deviations);
        if (file.ResumedRows > 0)
            Messages.Note(
                $"{request.Output} has the scores of {file.ResumedRows} of the {resumed!.Count} images already.");
        if (file.ForeignRows > 0)
            Messages.Note(
                $"{request.Output} has {Wording.Count(file.ForeignRows, "row")} for other images, which it keeps.");
        return file;
    }

    private void Tell(ImageResult result, ProgressLine progress)
    {
        var row = result.Row;
        if (result.Warning is not null)
            progress.Note($"warning: {row.Path}: {result.Warning}");
        if (gate?.Fault(row) is { } fault)
        {
            failed++;
            progress.Note($"fail: {row.Path}: {fault}");
        }
        if (row.Error is null)
        {
            scored++;
            return;
        }

        // At a terminal, the row itself has just said it.
        unreadable++;
        if (request.Output is not null || Console.IsOutputRedirected)
            progress.Note($"error: {row.Path}: {row.Error}");
    }

    // The reader has all the rows that it wants. But a gate has not seen every image, and other files are unwritten.
    private ExitCode AfterClosedPipe() =>
        failed > 0 ? ExitCode.GateFailed
        : request is { FailUnder: null, JUnit: null, Report: null, Maps: null } ? ExitCode.Done
        : ExitCode.Interrupted;

    private ExitCode Conclude(ProgressLine progress)
    {
        if (failed > 0 || unreadable > 0 || request.Output is not null)
        {
            progress.Note($"Scored {Wording.Count(scored, "image")}"
                + (gate is null ? "" : $", {failed} {gate.Wording}")
                + (unreadable == 0 ? "." : $". Could not read {unreadable}."));
        }
        return failed > 0 ? ExitCode.GateFailed : unreadable > 0 ? ExitCode.UnreadableImages : ExitCode.Done;
    }
}
