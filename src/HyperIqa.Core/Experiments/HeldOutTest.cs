using System.Text.Json.Nodes;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Networks;

namespace HyperIqa.Core.Experiments;

/// <summary>Tests the model that a training has just made, on rows that it was not given.</summary>
internal static class HeldOutTest
{
    public static TestSet Run(
        TrainingJob job, IReadOnlyList<RatedImage> rows, IReadOnlyDictionary<string, string> groups)
    {
        var options = new ScoringOptions { Seed = job.Seed, ReuseFeatures = true };
        var test = new ModelTest(job.Compute, options, job.Progress, job.Cancel)
            .Run(ModelReader.Read(job.Run.Model), job.Dataset with { Images = rows }, groups);
        return test with { TrainCount = job.Dataset.Images.Count };
    }

    /// <summary>
    /// Ends <c>biqa train</c>. The test rows' files go in the run, and the validation rows' in a folder inside it,
    /// unless they are all that is held out. Rows that give no figures cost a warning, since the model is made.
    /// </summary>
    /// <param name="index">Which of the training's data sets it is. Each after the first has a folder.</param>
    /// <returns>The test rows' result and then the validation rows', as far as there are any.</returns>
    public static List<Result> OnOwnSplit(TrainingJob job, Dataset dataset, DatasetCheck check, int index)
    {
        job = job with { Dataset = dataset.TrainingRows() };
        var root = index == 0 ? job.Run.Folder : Path.Combine(job.Run.Folder, $"dataset-{index + 1}");
        var heldOut = dataset.Images.Where(image => image.Subset is Subset.Test or Subset.Validation).ToList();
        TestFiles.WriteSplit(root, job.Dataset.Images, heldOut);
        var sides = heldOut.Select(image => image.Subset!.Value).Distinct().OrderBy(s => s != Subset.Test).ToList();
        if (sides.Count == 0)
            job.Progress.Note($"{dataset.Name} holds no rows out, so nothing is tested. See biqa eval --splits.");

        var groups = ImageGroups.Of(dataset, check);
        var trained = job.Dataset.Images.Select(image => groups[image.Name]).ToHashSet();
        List<Result> results = [];
        foreach (var side in sides)
        {
            var folder = side == sides[0] ? root : Path.Combine(root, DataSplit.Name(side)!);
            try
            {
                results.Add(TestFiles.AreIn(folder) ? Result.Of(TestFiles.Read(folder)) : Test(side, folder));
            }
            catch (BiqaException error)
            {
                job.Progress.Note($"warning: on the {DataSplit.Name(side)} rows, {error.Message}");
            }
        }
        return results;

        Result Test(Subset side, string folder)
        {
            var test = Run(job, DataSplit.Side(dataset, side), groups) with { Subset = DataSplit.Name(side) };
            var seen = test.Images.Count(image => trained.Contains(image.Group));
            var leak = $"{seen} of the {test.Subset} images share a reference, group or bytes with a training image.";
            return TestFiles.Write(folder, seen == 0 ? test : test with { Warnings = [leak, .. test.Warnings] });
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

    /// <summary>The first result's figures, then the second's SRCC and PLCC.</summary>
    private static JsonObject Figures(List<Result> results)
    {
        var summary = new JsonObject();
        if (results is [var first, ..])
        {
            summary["subset"] = first.Test.Subset;
            first.All.AddTo(summary);
            first.AddMeasuresTo(summary);
        }
        if (results is [_, { All.Agreement: var validation }])
            (summary["validation_srcc"], summary["validation_plcc"]) = (validation.Srcc, validation.Plcc);
        return summary;
    }
}
