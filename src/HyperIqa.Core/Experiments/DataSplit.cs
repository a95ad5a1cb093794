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

    /// <summary>Says which training rows were left out for leaking into the test, if any were.</summary>
    public string? Leak { get; private init; }

    public string Title => Number is null ? "the official split" : $"split {Number}";

    /// <param name="title">What errors call the split, if not by its number.</param>
    public static DataSplit Draw(
        Dataset dataset, IReadOnlyDictionary<string, string> groups, int seed, int number,
        double share = Splits.TestShare, string? title = null)
    {
        try
        {
            var images = ByName(dataset.Images);
            var sides = images.Zip(Splits.Draw([.. images.Select(image => groups[image.Name])], seed, number, share))
                .ToLookup(pair => pair.Second, pair => pair.First);
            return new DataSplit(number, [.. sides[false]], [.. sides[true]]).Testable(dataset, title);
        }
        catch (UndefinedStatisticException undefined)
        {
            throw new BiqaException(
                $"{dataset.Name} cannot be split: {undefined.Message}. Check its reference and group columns. "
                + Leaks.NearCopyAdvice);
        }
    }

    /// <summary>The test side stays as published. A training image that would leak into it is left out.</summary>
    public static DataSplit Official(Dataset dataset, IReadOnlyDictionary<string, string> groups)
    {
        var test = ByName(Side(dataset, Subset.Test));
        var leaking = Leaks.InTraining(dataset, groups);
        var train = ByName(Side(dataset, Subset.Train).Except(leaking));
        if (train.Length == 0)
            throw AllLeak(dataset.Name);

        List<string> notes = [];
        if (dataset.Images.Count(image => image.Subset is not (Subset.Train or Subset.Test)) is > 0 and var others)
            notes.Add($"{dataset.Name}: left out {Wording.Count(others, "image")} marked neither train nor test.");
        var leak = leaking.Count > 0 ? Leaks.LeftOut(dataset, leaking) : null;
        return new DataSplit(null, train, test) { Notes = notes, Leak = leak }.Testable(dataset);
    }

    /// <summary>Marks a share of the groups as test rows, and the others as training rows.</summary>
    public static Dataset HoldOut(Dataset dataset, IReadOnlyDictionary<string, string> groups, int seed, double share)
    {
        var tested = Draw(dataset, groups, seed, number: 1, share, "--holdout").Test.ToHashSet();
        return dataset with
        {
            Images = [.. dataset.Images.Select(
                image => image with { Subset = tested.Contains(image) ? Subset.Test : Subset.Train })],
        };
    }

    public static BiqaException AllLeak(string dataset) => new(
        $"{dataset}: every training image shares {Leaks.Shared} with a test image. "
        + $"Mend the split column, or use biqa eval --splits 10. {Leaks.NearCopyAdvice}");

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
    private DataSplit Testable(Dataset dataset, string? title = null)
    {
        if (Test.Count < LogisticCurve.MinimumCount)
        {
            throw new BiqaException(
                $"{dataset.Name}: {title ?? Title} would test on {Wording.Count(Test.Count, "image")}, and the "
                + $"figures need {LogisticCurve.MinimumCount}. Use a larger {(title is null ? "data set" : "share")}.");
        }
        return Test.Any(image => image.Mos != Test[0].Mos)
            ? this
            : throw new BiqaException(
                $"{dataset.Name}: all the test images of {title ?? Title} have the same MOS. Check the MOS column.");
    }
}
