using HyperIqa.Data.Datasets;
using HyperIqa.Data.Tables;

namespace HyperIqa.Core.Experiments;

/// <summary>Sets any tool's scores beside a data set's MOS. It reads no image.</summary>
internal static class PredictionsTest
{
    public static TestSet Run(
        ScoreTable table, bool higherIsBetter, Dataset dataset, Subset? subset, Action<string> note)
    {
        // Matched against every row, a score for train/1.jpg cannot pass for one of test/1.jpg.
        var match = table.Match(dataset.Images);
        var scores = dataset.Images.Zip(match.Scores).ToDictionary(pair => pair.First.Name, pair => pair.Second);
        var hasScore = DataSplit.Side(dataset, subset).ToLookup(image => scores[image.Name] is not null);
        var unscored = hasScore[false].Select(image => image.Name).ToList();
        if (!hasScore[true].Any())
        {
            throw new BiqaException(
                $"{table.Path} scores none of the images to test on in {dataset.Name}, such as "
                + $"{Wording.List(unscored.Take(2))}. Check its paths, --dataset and --subset.");
        }

        foreach (var text in match.Notes)
            note(text);
        if (match.Unused.Count > 0)
        {
            note($"{table.Path}: left out {Wording.Count(match.Unused.Count, "row")} for images that are not in "
                + $"{dataset.Name}: {Wording.List(match.Unused)}.");
        }

        var groups = Leaks.Groups(dataset, check: null);
        var images = hasScore[true].Select(image => ScoredImage.Of(image, groups, scores[image.Name]!.Value)).ToList();
        var gap = $"{table.Path} has no score for {unscored.Count} of {images.Count + unscored.Count} images, "
            + $"which the figures leave out: {Wording.List(unscored)}.";
        return new TestSet(table.Path, dataset.Name, higherIsBetter, dataset.HigherIsBetter, images)
        {
            Subset = DataSplit.Name(subset),
            Unscored = unscored.Count,
            Warnings = unscored.Count > 0 ? [gap] : [],
        };
    }
}
