using HyperIqa.Data.Datasets;
using HyperIqa.Data.Tables;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Experiments;

/// <summary>The images to train on and to test on, each in order of name, so that row order changes nothing.</summary>
/// <param name="Number">From 1; null for the data set's own split.</param>
internal sealed record DataSplit(int? Number, IReadOnlyList<RatedImage> Train, IReadOnlyList<RatedImage> Test)
{
    /// <summary>What was left out, for the user to see.</summary>
    public IReadOnlyList<string> Notes { get; private init; } = [];

    public string Title => Number is null ? "the official split" : $"split {Number}";

    public static DataSplit Draw(Dataset dataset, IReadOnlyDictionary<string, string> groups, int seed, int number)
    {
        try
        {
            var images = ByName(dataset.Images);
            var sides = images.Zip(Splits.Draw([.. images.Select(image => groups[image.Name])], seed, number))
                .ToLookup(pair => pair.Second, pair => pair.First);
            return new DataSplit(number, [.. sides[false]], [.. sides[true]]).Testable(dataset);
        }
        catch (UndefinedStatisticException undefined)
        {
            throw new BiqaException(
                $"{dataset.Name} cannot be split: {undefined.Message}. Check its reference and group columns.");
        }
    }

    /// <summary>The test side stays as published. A training image that would leak into it is left out.</summary>
    public static DataSplit Official(Dataset dataset, IReadOnlyDictionary<string, string> groups)
    {
        var test = ByName(Side(dataset, Subset.Test));
        var tested = test.Select(image => groups[image.Name]).ToHashSet();
        var leaks = ByName(Side(dataset, Subset.Train)).ToLookup(image => tested.Contains(groups[image.Name]));
        if (!leaks[false].Any())
        {
            throw new BiqaException(
                $"{dataset.Name}: every training image shares its reference, group or bytes with a test image. "
                + "Mend the split column, or use --splits 10.");
        }

        List<string> notes = [];
        if (leaks[true].Select(image => image.Name).ToList() is { Count: > 0 } names)
        {
            notes.Add(
                $"{dataset.Name}: left {Wording.Count(names.Count, "image")} out of training, for sharing a "
                + $"reference, group or bytes with a test image: {Wording.List(names)}.");
        }
        if (dataset.Images.Count(image => image.Subset is not (Subset.Train or Subset.Test)) is > 0 and var others)
            notes.Add($"{dataset.Name}: left out {Wording.Count(others, "image")} marked neither train nor test.");
        return new DataSplit(null, [.. leaks[false]], test) { Notes = notes }.Testable(dataset);
    }

    /// <summary>The images on one side of the data set's own split; all of them for null.</summary>
    public static IReadOnlyList<RatedImage> Side(Dataset dataset, Subset? subset)
    {
        RatedImage[] side = [.. dataset.Images.Where(image => subset is null || image.Subset == subset)];
        return side.Length > 0
            ? side
            : throw new BiqaException(
                $"{dataset.Name} marks no image as {Name(subset)}. Use a table with a split column, "
                + "or evaluate without the data set's own split.");
    }

    public static string? Name(Subset? subset) => subset?.ToString().ToLowerInvariant();

    private static RatedImage[] ByName(IEnumerable<RatedImage> images) =>
        [.. images.OrderBy(image => image.Name, StringComparer.Ordinal)];

    // Hours of training must not end in a test set that can give no figures.
    private DataSplit Testable(Dataset dataset)
    {
        if (Test.Count < LogisticCurve.MinimumCount)
        {
            throw new BiqaException(
                $"{dataset.Name}: {Title} would test on {Wording.Count(Test.Count, "image")}, and the figures "
                + $"need {LogisticCurve.MinimumCount}. Use a larger data set.");
        }
        return Test.Any(image => image.Mos != Test[0].Mos)
            ? this
            : throw new BiqaException(
                $"{dataset.Name}: all the test images of {Title} have the same MOS. Check the MOS column.");
    }
}
