using HyperIqa.Core.Synthesis;
using HyperIqa.Data.Datasets;

namespace HyperIqa.Core.Methods.OpinionFree;

/// <param name="First">An index into <see cref="TrainingPairs.Paths"/>.</param>
/// <param name="Votes">For each agent in use: 1 if it prefers the first image, else 0.</param>
internal sealed record VotedPair(int First, int Second, float[] Votes);

/// <summary>The set D of §III-A: pairs of synthetic images, with the agents' votes.</summary>
/// <param name="Paths">Of the images that are in a pair.</param>
internal sealed record TrainingPairs(IReadOnlyList<string> Paths, IReadOnlyList<VotedPair> Pairs)
{
    /// <summary>The pairs whose images are both among the training rows, or are their references.</summary>
    public static TrainingPairs Of(Dataset rows, OpinionFreeSettings settings)
    {
        if (!rows.IsSynthesised)
        {
            throw new BiqaException(
                $"{rows.Name}: this recipe learns from pairs of synthesised images, and this is not such a set. "
                + "Make one from clean photos with biqa synth, and pass its folder as --dataset.");
        }
        var set = SynthSet.Read(rows.Labels!);
        var paths = rows.Images.ToDictionary(row => row.Name, row => row.Path);
        foreach (var image in set.Images.Where(image => paths.ContainsKey(image.Name)).ToList())
            paths.TryAdd(image.Reference, Path.GetFullPath(image.Reference, set.Folder));

        bool Counts(int index) =>
            paths.ContainsKey(set.Images[index].Name) && set.Images[index].Steps.Count <= settings.MaxDistortions;

        var pairs = set.Pairs.Where(pair => Counts(pair.First) && Counts(pair.Second)).ToList();
        if (pairs.Count == 0)
        {
            throw new BiqaException(
                $"{rows.Name}: no pair has both its images among the training rows. "
                + "Raise pairs.max_distortions, or make a larger set.");
        }
        int[] used = [.. pairs.SelectMany(pair => new[] { pair.First, pair.Second }).Distinct().Order()];
        return new TrainingPairs(
            [.. used.Select(index => paths[set.Images[index].Name])],
            [
                .. pairs.Select(pair => new VotedPair(
                    Array.BinarySearch(used, pair.First),
                    Array.BinarySearch(used, pair.Second),
                    [.. settings.Agents.Select(agent => set.PrefersFirst(pair, agent) ? 1f : 0f)])),
            ]);
    }
}
