using HyperIqa.Core.Runtime;
using HyperIqa.Scoring;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Training;

/// <summary>Has a job's method fill its run, and saves the model.</summary>
internal static class Trainer
{
    /// <summary>
    /// Starts the job's run or goes on with it, until it has its model. It refuses a folder that holds another job's
    /// run, or that another process is training in. When it is cancelled it saves its work and then throws.
    /// </summary>
    public static void Train(TrainingJob job)
    {
        using var runLock = job.Run.Claim(job);
        if (File.Exists(job.Run.Model))
        {
            RequireSoundModel(job.Run, toDelete: job.Run.Model);
            return;
        }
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

    /// <summary>Throws if a run that has ended holds a damaged model.</summary>
    /// <param name="toDelete">The file or folder without which the model is made again.</param>
    public static void RequireSoundModel(RunFolder run, string toDelete)
    {
        try
        {
            _ = ModelReader.Read(run.Model);
        }
        catch (BiqaException error)
        {
            throw new BiqaException(
                $"{error.Message} To make it again, delete {toDelete} and repeat this command.", error)
            {
                Kind = ErrorKind.InvalidModel,
            };
        }
    }

    private static void Finish(TrainingJob job)
    {
        Compute.UseThreads(job.Compute.Threads);
        var model = job.Method.Train(job);
        if (model.FirstNotFinite() is not null)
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
        var inherited = starts.Append(trainedOn).SelectMany(start => ImageFingerprints.Split(start.ImageHashes));
        return trainedOn with
        {
            ImageHashes = ImageFingerprints.Join(own.Concat(inherited)),
            Unhashed = starts
                .Select(start => start.ImageHashes is null ? new Provenance(start.Dataset, start.Rows) : start.Unhashed)
                .FirstOrDefault(),
        };
    }
}
