using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Files;

namespace HyperIqa.Core.Experiments;

/// <summary>
/// Trains and tests on each split that has not ended. Training is given the training rows alone, and the model of its
/// last step is tested once, so no test image can choose an epoch or a setting.
/// </summary>
internal sealed record SplitEvaluation(
    SharedRun Shared, Dataset Dataset, IReadOnlyDictionary<string, string> Groups, Recipe Recipe, int Seed,
    Compute Compute, IProgressListener Progress, CancellationToken Cancel)
{
    /// <summary>Takes the free splits first. Then waits for the others, and takes over any that is dropped.</summary>
    public TestSet[] Run(IReadOnlyList<DataSplit> splits)
    {
        foreach (var split in splits.Where(IsMissing))
            MethodTable.Of(Recipe).Check(Recipe, Dataset with { Images = split.Train });
        Shared.Join(Protocol.Of(Dataset, Groups, Seed, isOfficial: splits[0].Number is null), Recipe, Cancel);
        foreach (var split in splits.Where(IsMissing))
        {
            using var turn = FileLock.TryTake(Shared.LockOf(split));
            if (turn is not null)
                Finish(split);
        }
        foreach (var split in splits.Where(IsMissing))
        {
            Progress.Note($"Another process has {split.Title}. Waiting for it.");
            using var turn = FileLock.Take(Shared.LockOf(split), Cancel);
            Finish(split);
        }
        return [.. splits.Select(split => TestFiles.Read(Shared.FolderOf(split)))];
    }

    private bool IsMissing(DataSplit split) => !TestFiles.AreIn(Shared.FolderOf(split));

    private void Finish(DataSplit split)
    {
        if (!IsMissing(split))
            return;
        Cancel.ThrowIfCancellationRequested();
        var run = new RunFolder(Shared.FolderOf(split));
        var progress = new LabelledProgress(Progress, $"{split.Title}: ");
        progress.Note(
            $"{(run.IsStarted ? "resuming" : "starting")} in {run.Folder}, with {split.Train.Count} images to train on "
            + $"and {split.Test.Count} to test on ({Compute})");
        TestFiles.WriteSplit(run.Folder, split.Train, split.Test.Select(row => row with { Subset = Subset.Test }));
        var rows = split.Number is null ? DataSplit.Name(Subset.Train)! : split.Title;
        var job = new TrainingJob(
            MethodTable.Of(Recipe), Recipe, Dataset with { Images = split.Train }, rows, Seed, run, Compute, progress,
            Cancel);
        Trainer.Train(job);
        var test = HeldOutTest.Run(job, split.Test, Groups) with
        {
            Split = split.Number,
            Subset = split.Number is null ? DataSplit.Name(Subset.Test) : null,
        };
        var figures = TestFiles.Write(run.Folder, test).All.Agreement;
        progress.Note($"SRCC {figures.Srcc:0.0000}, PLCC {figures.Plcc:0.0000}");
    }
}
