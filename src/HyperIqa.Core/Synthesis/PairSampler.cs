using HyperIqa.Evaluation;

namespace HyperIqa.Core.Synthesis;

/// <summary>Draws the four kinds of pair in the paper's shares. One that the images cannot form is left out.</summary>
internal static class PairSampler
{
    public const int MaxPerReference = 10_000;

    private const int TriesPerPair = 50;

    /// <summary>Per cent, in the order of <see cref="PairKind"/>.</summary>
    private static readonly int[] KindShares = [11, 49, 28, 12];

    /// <summary>The paper has 90 pairs for each reference's 50 images.</summary>
    public static int DefaultCount(int imagesPerReference) => ((imagesPerReference * 9) + 4) / 5;

    public static List<SynthPair> Sample(IReadOnlyList<SynthImage> images, int perReference, int seed)
    {
        var counts = LargestRemainder.Apportion(perReference, KindShares);
        string[] types = [.. images.Select(image => string.Join('+', image.Steps.Select(step => step.Type)))];
        int[] distorted = [.. Enumerable.Range(0, images.Count).Where(at => images[at].Steps.Count > 0)];
        var across = new HashSet<(int, int)>();
        var pairs = new List<SynthPair>();
        foreach (var group in Enumerable.Range(0, images.Count).GroupBy(at => images[at].Reference))
        {
            var random = SeededRandom.For(seed, $"pairs of {group.Key}");
            var within = group.SelectMany(first => group.Where(second => second > first), (a, b) => (a, b))
                .ToLookup(pair => KindOf(pair.a, pair.b));
            foreach (var kind in Enum.GetValues<PairKind>())
            {
                var count = counts[(int)kind];
                var candidates = kind == PairKind.Reference ? Across(group, count, random) : [.. within[kind]];

                // A kind with too few pairs keeps its share by going round them again.
                var order = random.Permutation(candidates.Count);
                for (var drawn = 0; drawn < count && order.Length > 0; drawn++)
                {
                    var (one, other) = candidates[order[drawn % order.Length]];
                    pairs.Add(random.Next(2) == 0 ? new(one, other, kind) : new(other, one, kind));
                }
            }
        }
        return pairs;

        PairKind KindOf(int one, int other) =>
            images[one].Reference != images[other].Reference ? PairKind.Reference
            : types[one].Length == 0 || types[other].Length == 0 ? PairKind.Pristine
            : types[one] == types[other] ? PairKind.Level
            : PairKind.Type;

        List<(int, int)> Across(IEnumerable<int> group, int count, SeededRandom random)
        {
            var own = group.Where(at => types[at].Length > 0).ToList();
            var found = new List<(int, int)>();
            for (var tries = 0; tries < count * TriesPerPair && found.Count < count; tries++)
            {
                var (one, other) = (own[random.Next(own.Count)], distorted[random.Next(distorted.Length)]);
                if (KindOf(one, other) == PairKind.Reference && types[one] != types[other]
                    && across.Add((Math.Min(one, other), Math.Max(one, other))))
                {
                    found.Add((one, other));
                }
            }
            return found;
        }
    }
}
