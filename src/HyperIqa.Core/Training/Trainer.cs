using System.Diagnostics;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Files;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Networks;

namespace HyperIqa.Core.Training;

/// <summary>The one training loop.</summary>
internal sealed class Trainer
{
    private readonly TrainingJob job;
    private readonly Parameters parameters;
    private readonly Parameters state;
    private readonly Stopwatch sinceSaved = Stopwatch.StartNew();
    private readonly Checkpoint start;
    private readonly TrainingLog log;

    private Trainer(TrainingJob job, Parameters parameters, Parameters state)
    {
        (this.job, this.parameters, this.state) = (job, parameters, state);
        start = File.Exists(job.Run.Checkpoint)
            ? Checkpoint.Read(job.Run.Checkpoint, parameters, state)
            : new Checkpoint();
        log = new TrainingLog(start.Log);
    }

    /// <summary>
    /// Starts the job's run or goes on with it, until it has its model. It refuses a folder that holds another job's
    /// run, or that another process is training in. When it is cancelled it saves a checkpoint and then throws.
    /// </summary>
    public static void Train(TrainingJob job)
    {
        using var turn = job.Run.Claim(job);
        if (File.Exists(job.Run.Model))
            return;
        try
        {
            Finish(job);
        }
        catch (BiqaException)
        {
            job.Run.UndoIdleStart();
            throw;
        }
    }

    private static void Finish(TrainingJob job)
    {
        Compute.UseThreads(job.Compute.Threads);
        using var training = job.Method.Train(job);
        using var state = new Parameters(job.Compute.Device);
        var trainer = new Trainer(job, training.Parameters, state);
        var before = 0;
        foreach (var (index, stage) in training.Stages().Index())
        {
            using (stage)
            {
                if (index >= trainer.start.Stage)
                    trainer.Run(stage, index, before);
            }
            before += stage.Steps;
        }

        var model = training.Export(job.Run.Model);
        if (!model.Tensors.Values.All(tensor => Array.TrueForAll(tensor.ToFloats(), float.IsFinite)))
            throw new BiqaException(
                $"{job.Run.Folder}: the weights have grown too large to save. Train again with lower rates.");
        var trainedOn = WithSeenImages(model.Info.TrainedOn, job);
        (model with { Info = model.Info with { TrainedOn = trainedOn } }).Write(job.Run.Model);
        job.Run.Tidy();
    }

    /// <summary>Records all that the model has learnt from, also by way of one that it starts as.</summary>
    private static Provenance WithSeenImages(Provenance trainedOn, TrainingJob job)
    {
        var own = job.Method.OtherSets(job.Recipe).Values.Prepend(job.Dataset)
            .SelectMany(set => set.Images).SelectMany(row => row.Files())
            .Select(path => ImageFingerprints.Of(job.Hashes.Of(path)));
        var starts = job.Method.StartingModels(job.Recipe).Select(name => ModelReader.Read(name).Info.TrainedOn)
            .ToList();
        var inherited = starts.SelectMany(start => ImageFingerprints.Split(start.ImageHashes));
        return trainedOn with
        {
            ImageHashes = ImageFingerprints.Join(own.Concat(inherited)),
            Unhashed = starts
                .Select(start => start.ImageHashes is null ? new Provenance(start.Dataset, start.Rows) : start.Unhashed)
                .FirstOrDefault(),
        };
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
