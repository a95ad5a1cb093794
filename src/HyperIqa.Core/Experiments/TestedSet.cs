using HyperIqa.Data.Datasets;

namespace HyperIqa.Core.Experiments;

/// <summary>A data set to test on.</summary>
/// <param name="Side">The side of its own split, or null for all its rows.</param>
internal sealed record TestedSet(Dataset Dataset, Subset? Side = null)
{
    /// <summary>What results call it. With <see cref="Side"/>, it tells the sets of one table apart.</summary>
    public string Name { get; private init; } = Dataset.Name;

    public IReadOnlyList<RatedImage> Rows => DataSplit.Side(Dataset, Side);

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
