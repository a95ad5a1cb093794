using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Files;
using HyperIqa.Data.Tables;

namespace HyperIqa.Core.Experiments;

/// <summary>
/// Trains and tests on each split that has not ended. Training is given the training rows alone, and the model of its
/// last step is tested once, so no test image can choose an epoch or a setting.
/// </summary>
internal sealed record SplitEvaluation(
    SharedRun Shared, Dataset Dataset, IReadOnlyDictionary<string, string> Groups, Recipe Recipe, int Seed,
    Compute Compute, IProgressListener Progress, CancellationToken Cancel)
{
    private readonly FileHashes hashes = new();

    /// <summary>Whether the splits after the first keep their models, each of which holds a whole backbone.</summary>
    public bool KeepsModels { get; init; } = true;

    /// <summary>Whether a split says only its warnings and its figures, and leaves no line for each activity.</summary>
    public bool IsBrief { get; init; }

    /// <summary>Gives the result on the set's splits, and saves it unless it is on one split of several.</summary>
    public Result Run(TestedSet set, bool withIntervals)
    {
        var result = set.ResultOf(Test(set.Splits), withIntervals);
        if (set.HasMedians || set.Splits[0].Number is null)
            TestFiles.WriteFigures(Shared.Folder, result);
        return result;
    }

    /// <returns>The test of each split, in order.</returns>
    private TestSet[] Test(IReadOnlyList<DataSplit> splits)
    {
        foreach (var job in splits.Where(IsMissing).Select(Job))
        {
            job.Method.Check(Recipe, job.Dataset);
            if (!job.Run.IsStarted)
                Leaks.RequireNoneInOtherSets(job);
        }

        var whole = Job(splits[0]) with { Dataset = Dataset, HeldOut = [], Progress = Progress };
        var protocol = Protocol.Of(Dataset, Groups, Seed, isOfficial: splits[0].Number is null) with
        {
            Identity = RunIdentity.Of(whole),
        };
        Shared.Join(protocol, Recipe, Cancel);
        if (IsBrief && splits.Count(IsMissing) is > 0 and var missing)
        {
            var device = Compute.Describe(whole.Precision);
            Progress.Note($"Training on {Wording.Count(missing, "split")} ({device}) in {Shared.Folder}");
        }
        foreach (var run in splits.Select(split => new RunFolder(Shared.FolderOf(split))))
        {
            if (File.Exists(run.Model))
                Trainer.RequireSoundModel(run, toDelete: run.Folder);
        }
        try
        {
            return FeatureCache.FromEnvironment().Hold(() => FinishAll(splits, protocol), Cancel);
        }
        catch (BiqaException)
        {
            Shared.UndoIdleStart();
            throw;
        }
    }

    /// <summary>Takes the free splits first. Then waits for the others, and takes over any that is dropped.</summary>
    private TestSet[] FinishAll(IReadOnlyList<DataSplit> splits, Protocol protocol)
    {
        foreach (var split in splits.Where(IsMissing))
        {
            using var runLock = FileLock.TryTake(Shared.LockOf(split));
            if (runLock is not null)
                Finish(split, protocol);
        }
        foreach (var split in splits.Where(IsMissing))
        {
            Progress.Note($"Another process has {split.Title}. Waiting for it.");
            using var runLock = FileLock.Take(Shared.LockOf(split), Cancel);
            Finish(split, protocol);
        }
        return [.. splits.Select(split => TestFiles.Read(Shared.FolderOf(split)))];
    }

    private bool IsMissing(DataSplit split) => !TestFiles.AreIn(Shared.FolderOf(split));

    private TrainingJob Job(DataSplit split) => new(
        MethodTable.Of(Recipe),
        Recipe,
        Dataset with { Images = split.Train },
        split.Number is null ? DataSplit.Name(Subset.Train)! : split.Title,
        Seed,
        new RunFolder(Shared.FolderOf(split)),
        Compute,
        new SplitProgress(Progress, $"{split.Title}: ", IsBrief),
        Cancel)
    {
        HeldOut = split.Test,
        Hashes = hashes,
        Groups = Groups,
    };

    private void Finish(DataSplit split, Protocol protocol)
    {
        if (!IsMissing(split))
            return;
        Cancel.ThrowIfCancellationRequested();
        var job = Job(split);
        var run = job.Run;
        if (run.IsStarted || !IsBrief)
        {
            Progress.Note(
                $"{split.Title}: {(run.IsStarted ? "resuming" : "starting")} in {run.Folder}, with {split.Train.Count} "
                + $"images to train on and {split.Test.Count} to test on ({Compute.Describe(job.Precision)})");
        }

        // Another process may have failed and taken the start back. Once this split has a folder, none will.
        Directory.CreateDirectory(run.Folder);
        Shared.Join(protocol, Recipe, Cancel);
        var heldOut = split.Test.Select(row => row with { Subset = Subset.Test });
        TestFiles.WriteSplit(run.Folder, job.Dataset, heldOut, Groups);
        Trainer.Train(job);
        Subset? side = split.Number is null ? Subset.Test : null;
        var test = HeldOutTest.Run(job, split.Test, Groups, side).Warn(split.Leak) with
        {
            Split = split.Number,
            Subset = DataSplit.Name(side),
        };
        var figures = TestFiles.Write(run.Folder, test).All.Agreement;
        Progress.Note($"{split.Title}: SRCC {figures.Srcc:0.0000}, PLCC {figures.Plcc:0.0000}");
        if (KeepsModels || split.Number is null or 1)
            return;
        File.Delete(run.Model);
        File.Delete(run.Checkpoint);
    }

    private sealed class SplitProgress(IProgressListener listener, string label, bool isBrief) : IProgressListener
    {
        public void Note(string text)
        {
            if (!isBrief || text.StartsWith("warning:", StringComparison.Ordinal))
                listener.Note(label + text);
        }

        public void Report(string activity, int done, int total, double? loss = null)
        {
            if (!isBrief || done < total)
                listener.Report(label + activity, done, total, loss);
        }
    }
}
