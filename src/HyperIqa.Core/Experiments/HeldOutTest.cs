using System.Text.Json.Nodes;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Methods;

namespace HyperIqa.Core.Experiments;

/// <summary>Tests the model that a training has just made, on rows that it was not given.</summary>
internal static class HeldOutTest
{
    /// <param name="side">The side of the data set's own split that the rows are. Null if they were drawn.</param>
    public static TestSet Run(
        TrainingJob job, IReadOnlyList<RatedImage> rows, IReadOnlyDictionary<string, string> groups, Subset? side)
    {
        var options = new ScoringOptions { Seed = job.Seed, ReuseFeatures = true };
        var model = ModelReader.Read(job.Run.Model);
        var tested = job.Dataset with { Images = rows };
        var test = new ModelTest(job.Compute, options, job.Progress, job.Cancel).Run(model, tested, groups);

        // The rows were kept out of this training, but not out of that of a model which it starts from.
        var leak = model.Info.TrainedOn.ImageHashes is null
            ? null
            : Leaks.InModel("the model", model.Info.TrainedOn, tested, side, job.Hashes);
        return test.WarnOfTraining(leak) with { TrainCount = job.Dataset.Images.Count };
    }

    /// <summary>
    /// Ends <c>biqa train</c>. The test rows' files go in the run, and the validation rows' in a folder inside it,
    /// unless they are all that is held out. Rows that give no figures cost a warning, since the model is made.
    /// </summary>
    /// <param name="job">With the rows of this one data set that were trained on.</param>
    /// <param name="index">Which of the training's data sets it is. Each after the first has a folder.</param>
    /// <param name="leak">A warning for the figures to carry.</param>
    /// <returns>The test rows' result and then the validation rows', as far as there are any.</returns>
    public static List<Result> OnOwnSplit(
        TrainingJob job, Dataset dataset, IReadOnlyDictionary<string, string> groups, int index, string? leak)
    {
        var root = index == 0 ? job.Run.Folder : Path.Combine(job.Run.Folder, $"dataset-{index + 1}");
        var heldOut = dataset.HeldOutRows();
        TestFiles.WriteSplit(root, job.Dataset, heldOut, groups);
        var sides = heldOut.Select(image => image.Subset!.Value).Distinct().OrderBy(s => s != Subset.Test).ToList();
        if (sides.Count == 0)
            job.Progress.Note($"{dataset.Name} holds no rows out, so nothing is tested. See --holdout.");

        List<Result> results = [];
        foreach (var side in sides)
        {
            var folder = side == sides[0] ? root : Path.Combine(root, DataSplit.Name(side)!);
            try
            {
                results.Add(Test(side, folder));
            }
            catch (BiqaException error)
            {
                job.Progress.Note($"warning: on the {DataSplit.Name(side)} rows, {error.Message}");
            }
        }
        return results;

        Result Test(Subset side, string folder)
        {
            var rows = DataSplit.Side(dataset, side);
            if (TestFiles.AreIn(folder) && TestFiles.Read(folder) is var saved && IsOf(saved, rows))
                return Result.Of(saved);
            var test = Run(job, rows, groups, job.HoldoutShare is null ? side : null);
            return TestFiles.Write(folder, test.Warn(leak) with { Subset = DataSplit.Name(side) });
        }
    }

    /// <summary>The model's path, then each data set's figures. The second's keys begin with dataset_2_.</summary>
    public static JsonObject Summary(string model, List<List<Result>> results)
    {
        var summary = new JsonObject { ["model"] = model };
        foreach (var (index, ofSet) in results.Index())
        {
            foreach (var (key, value) in Figures(ofSet))
                summary[index == 0 ? key : $"dataset_{index + 1}_{key}"] = value?.DeepClone();
        }
        return summary;
    }

    /// <summary>A run with no identity does not record its held-out rows, which may have been corrected.</summary>
    private static bool IsOf(TestSet test, IReadOnlyList<RatedImage> rows) =>
        test.Images.Count + test.Unscored == rows.Count
        && rows.Select(row => (row.Name, row.Mos)).ToHashSet()
            .IsSupersetOf(test.Images.Select(image => (image.Name, image.Mos)));

    /// <summary>The first result's figures, then the second's SRCC and PLCC.</summary>
    private static JsonObject Figures(List<Result> results)
    {
        var summary = new JsonObject();
        if (results is [var first, ..])
        {
            summary["subset"] = first.Test.Subset;
            first.All.AddTo(summary).With(first.MeasuresJson());
        }
        if (results is [_, { All.Agreement: var validation }])
            (summary["validation_srcc"], summary["validation_plcc"]) = (validation.Srcc, validation.Plcc);
        return summary;
    }
}
