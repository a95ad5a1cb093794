using HyperIqa.Data.Datasets;
using HyperIqa.Data.Tables;

namespace HyperIqa.Core.Experiments;

/// <summary>Sets any tool's scores beside data sets' MOS. It reads no image.</summary>
internal static class PredictionsTest
{
    /// <returns>A test for each set, or null where the table scores none of its images. Never all null.</returns>
    public static TestSet?[] Run(
        ScoreTable table, bool higherIsBetter, IReadOnlyList<TestedSet> sets, Action<string> note)
    {
        // Matched against every row of every set, a score for train/1.jpg cannot pass for one of test/1.jpg.
        RatedImage[] all = [.. sets.SelectMany(set => set.Dataset.Images).DistinctBy(image => image.Path)];
        var match = table.Match(all);
        var scores = all.Zip(match.Scores).ToDictionary(pair => pair.First.Path, pair => pair.Second);
        TestSet?[] tests = [.. sets.Select(set => Test(table.Path, higherIsBetter, set, scores))];
        var names = string.Join(" or ", sets.Select(set => set.Name).Distinct());
        if (tests.All(test => test is null))
        {
            throw new BiqaException(
                $"{table.Path} scores none of the images to test on in {names}, such as "
                + $"{Wording.List(sets[0].Rows.Take(2).Select(row => row.Name))}. "
                + "Check its paths, --dataset and --subset.");
        }

        foreach (var text in match.Notes)
            note(text);
        if (match.Unused.Count > 0)
        {
            note($"{table.Path}: left out {Wording.Count(match.Unused.Count, "row")} for images that are not in "
                + $"{names}: {Wording.List(match.Unused)}.");
        }
        return tests;
    }

    /// <param name="scores">By the image's path.</param>
    private static TestSet? Test(string table, bool higherIsBetter, TestedSet set, Dictionary<string, double?> scores)
    {
        var hasScore = set.Rows.ToLookup(image => scores[image.Path] is not null);
        if (!hasScore[true].Any())
            return null;
        var unscored = hasScore[false].Select(image => image.Name).ToList();
        var groups = Leaks.Groups(set.Dataset, check: null);
        var images = hasScore[true].Select(image => ScoredImage.Of(image, groups, scores[image.Path]!.Value)).ToList();
        var gap = $"{table} has no score for {unscored.Count} of {images.Count + unscored.Count} images, "
            + $"which the figures leave out: {Wording.List(unscored)}.";
        return new TestSet(table, set.Name, higherIsBetter, set.Dataset.HigherIsBetter, images)
        {
            Subset = DataSplit.Name(set.Side),
            Unscored = unscored.Count,
            Warnings = unscored.Count > 0 ? [gap] : [],
        };
    }
}
