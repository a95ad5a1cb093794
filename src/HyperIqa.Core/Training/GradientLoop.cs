using System.Diagnostics;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Files;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Training;

/// <summary>The one loop of gradient steps, with its checkpoints and its log.</summary>
internal sealed class GradientLoop
{
    private readonly TrainingJob job;
    private readonly Parameters parameters;
    private readonly Parameters state;
    private readonly Stopwatch sinceSaved = Stopwatch.StartNew();
    private readonly Checkpoint start;
    private readonly TrainingLog log;

    private GradientLoop(TrainingJob job, Parameters parameters, Parameters state)
    {
        this.job = job;
        this.parameters = parameters;
        this.state = state;
        start = File.Exists(job.Run.Checkpoint)
            ? Checkpoint.Read(job.Run.Checkpoint, parameters, state)
            : new Checkpoint();
        log = new TrainingLog(start.Log);
    }

    /// <summary>Takes every step that the run's checkpoint lacks.</summary>
    public static ModelFile Run(TrainingJob job, ITraining training)
    {
        using var state = new Parameters(job.Compute.Device);
        var loop = new GradientLoop(job, training.Parameters, state);
        var before = 0;
        foreach (var (index, stage) in training.Stages().Index())
        {
            using (stage)
            {
                if (index >= loop.start.Stage)
                    loop.Run(stage, index, before);
            }
            before += stage.Steps;
        }

        return training.Export(job.Run.Model);
    }

    private void Run(IStage stage, int index, int before)
    {
        var first = index == start.Stage ? start.Step : 0;
        stage.Prepare(resumed: first > 0);
        Compute.UseThreads(job.Compute.Threads);
        job.Progress.Report(stage.Name, first, stage.Steps);
        using (var optimiser = new AlternatingOptimiser(stage, parameters, state))
        {
            for (var step = first; step < stage.Steps; step++)
            {
                var losses = optimiser.Step(step) ?? throw NotFinite(stage, step);
                log.Add(stage, step + 1, before, losses);
                job.Progress.Report(stage.Name, step + 1, stage.Steps, log.Loss ?? losses[0]);
                var cancelled = job.Cancel.IsCancellationRequested;
                if (step + 1 < stage.Steps && (cancelled || sinceSaved.Elapsed >= job.Recipe.CheckpointInterval))
                {
                    Save(index, step + 1);
                    job.Cancel.ThrowIfCancellationRequested();
                }
            }
        }
        state.Dispose();
        Save(index + 1, 0);
    }

    private void Save(int stage, int step)
    {
        new Checkpoint(stage, step, log.Text).Write(job.Run.Checkpoint, parameters, state);
        AtomicFile.WriteText(job.Run.Log, log.Text);
        sinceSaved.Restart();
    }

    private BiqaException NotFinite(IStage stage, int step)
    {
        AtomicFile.WriteText(job.Run.Log, log.Text);
        var kept = File.Exists(job.Run.Checkpoint) ? $" The last good checkpoint is {job.Run.Checkpoint}." : "";
        return new BiqaException(
            $"{job.Run.Folder}: the loss or its gradient is not finite at step {step + 1} of the {stage.Name} stage."
            + $"{kept} Train again with lower rates under [{stage.Name}].");
    }
}
