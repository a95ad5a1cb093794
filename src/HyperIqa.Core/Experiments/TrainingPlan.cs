using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;

namespace HyperIqa.Core.Experiments;

/// <summary>One training, from its data sets to its figures: which rows it learns from, and which test it.</summary>
internal sealed class TrainingPlan
{
    private readonly Dataset[] sets;
    private readonly Dictionary<string, string>[] groups;
    private readonly Dictionary<string, string> allGroups;
    private readonly double? holdout;
    private readonly int seed;

    /// <summary>Checks the files and the scores. It writes nothing.</summary>
    /// <param name="holdout">The share to test on, of each data set that has no split of its own.</param>
    /// <param name="saved">The record of the run, if it is going on.</param>
    public TrainingPlan(
        IReadOnlyList<Dataset> datasets, double? holdout, int seed, RunRecord? saved, NearCopyFinder copies)
    {
        this.holdout = holdout;
        this.seed = seed;
        if (holdout is not null && datasets.All(HasSplit))
            throw new BiqaException($"{datasets[0].Name} has a split of its own, to test on. Leave out --holdout.");
        foreach (var set in datasets)
            set.RequireNoOutliers();

        groups = [.. datasets.Select(copies.Groups)];
        sets = [.. datasets.Select((set, index) =>
            holdout is { } share && !HasSplit(set) ? DataSplit.HoldOut(set, groups[index], seed, share) : set)];
        var all = DatasetMix.Join(sets);
        allGroups = sets.Length == 1 ? groups[0] : copies.Groups(all);
        Rows = all.TrainingRows();
        if (Leaks.InTraining(all, allGroups) is not [_, ..] leaking)
            return;

        // A run that began with the leaking rows cannot unlearn them, so it goes on with a warning.
        if (saved?.RowsHash == RunRecord.HashOf(Rows))
        {
            Leak = Leaks.AcrossSides(all, allGroups);
            return;
        }
        Leak = Leaks.LeftOut(all, leaking);
        Rows = Rows with { Images = [.. Rows.Images.Except(leaking)] };
        if (!Rows.Images.Any(row => row.Set == 0))
            throw DataSplit.AllLeak(sets[0].Name);
        TrainedOn(0).RequireSpread();
    }

    /// <summary>Those to train on, of all the data sets, on the first one's scale.</summary>
    public Dataset Rows { get; }

    /// <summary>A warning, if training rows were tied to test rows. The figures carry it too.</summary>
    public string? Leak { get; }

    /// <summary>Trains, or goes on training, and then tests once.</summary>
    /// <returns>For each data set, see <see cref="HeldOutTest.OnOwnSplit"/>.</returns>
    public List<List<Result>> Run(
        Recipe recipe, RunFolder run, Compute compute, IProgressListener progress, CancellationToken cancel)
    {
        var side = sets.Any(HasSplit) ? DataSplit.Name(Subset.Train)! : "all";
        var job = new TrainingJob(MethodTable.Of(recipe), recipe, Rows, side, seed, run, compute, progress, cancel)
        {
            HeldOut = [.. sets.SelectMany((set, index) => set.HeldOutRows().Select(row => row with { Set = index }))],
            HoldoutShare = holdout,
            Groups = allGroups,
        };
        job.Method.Check(recipe, Rows);
        if (!run.IsStarted)
            Leaks.RequireNoneInOtherSets(job);

        if (Leak is not null)
            progress.Note($"warning: {Leak}");
        var device = compute.Describe(job.Precision);
        progress.Note($"Training on {Rows.Images.Count} images of {Rows.Name} ({device}) in {run.Folder}");
        var isNew = !Path.Exists(run.Folder);
        try
        {
            return FeatureCache.FromEnvironment().Hold(() => TrainAndTest(job), cancel);
        }
        catch (BiqaException) when (isNew)
        {
            run.RemoveIfEmpty();
            throw;
        }
    }

    private static bool HasSplit(Dataset set) => set.Images.Any(image => image.Subset is not null);

    private List<List<Result>> TrainAndTest(TrainingJob job)
    {
        Trainer.Train(job);
        var results = sets.Select((set, index) =>
            HeldOutTest.OnOwnSplit(job with { Dataset = TrainedOn(index) }, set, groups[index], index, Leak)).ToList();
        foreach (var warning in results.SelectMany(ofSet => ofSet).SelectMany(result => result.Warnings).Except([Leak]))
            job.Progress.Note($"warning: {warning}");
        return results;
    }

    /// <summary>One data set's part of <see cref="Rows"/>, with its own names and scores.</summary>
    private Dataset TrainedOn(int index)
    {
        var paths = Rows.Images.Where(row => row.Set == index).Select(row => row.Path).ToHashSet();
        var rows = sets[index].TrainingRows();
        return rows with { Images = [.. rows.Images.Where(row => paths.Contains(row.Path))] };
    }
}
