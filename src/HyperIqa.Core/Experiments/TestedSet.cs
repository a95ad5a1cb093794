using HyperIqa.Data.Datasets;

namespace HyperIqa.Core.Experiments;

/// <summary>A data set to test on.</summary>
/// <param name="Side">The side of its own split, or null for all its rows.</param>
internal sealed record TestedSet(Dataset Dataset, Subset? Side = null)
{
    /// <summary>What results call it. With <see cref="Side"/>, it tells the sets of one table apart.</summary>
    public string Name { get; private init; } = Dataset.Name;

    /// <summary>The splits whose test images are tested on. Empty for a plain test set.</summary>
    public IReadOnlyList<DataSplit> Splits { get; init; } = [];

    /// <summary>The groups that those splits keep whole.</summary>
    public IReadOnlyDictionary<string, string>? Groups { get; init; }

    /// <summary>Whether a result is medians over the splits, and not the figures of the only one.</summary>
    public bool HasMedians { get; init; }

    public IReadOnlyList<RatedImage> Rows =>
        Splits is [] ? DataSplit.Side(Dataset, Side) : [.. Splits.SelectMany(split => split.Test).Distinct()];

    /// <summary>The result of a test on each of the <see cref="Splits"/>.</summary>
    public Result ResultOf(IEnumerable<TestSet> tests, bool withIntervals) =>
        HasMedians ? Result.Over(tests, withIntervals) : Result.Of(tests.First(), withIntervals);

    /// <summary>Divides a fixed model's scores of all the <see cref="Rows"/> among the splits.</summary>
    public IEnumerable<TestSet> Divide(TestSet test)
    {
        var scored = test.Images.ToDictionary(image => image.Name, image => image with { Group = Groups![image.Name] });
        return Splits.Select(split => test with
        {
            Split = split.Number,
            Images = [.. split.Test.Select(row => scored.GetValueOrDefault(row.Name)).OfType<ScoredImage>()],
            Unscored = split.Test.Count(row => !scored.ContainsKey(row.Name)),
            TrainCount = split.Train.Count,
        });
    }

    /// <summary>Sets that would have one name go by their paths, and failing that also by their numbers.</summary>
    /// <param name="paths">Each data set as the user named it.</param>
    public static TestedSet[] AllOf(Dataset[] datasets, Subset?[] sides, string[] paths)
    {
        TestedSet[] sets = [.. datasets.Zip(sides, (dataset, side) => new TestedSet(dataset, side))];
        sets = RenameAlike(sets, at => paths[at]);
        return RenameAlike(sets, at => $"{paths[at]} #{at + 1}");
    }

    private static TestedSet[] RenameAlike(TestedSet[] sets, Func<int, string> name)
    {
        var alike = sets.ToLookup(set => (set.Name, set.Side));
        return [.. sets.Select(
            (set, at) => alike[(set.Name, set.Side)].Count() > 1 ? set with { Name = name(at) } : set)];
    }
}
