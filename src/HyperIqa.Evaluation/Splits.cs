namespace HyperIqa.Evaluation;

/// <summary>Seeded splits that depend on the images' names alone: not on row order, folder or platform.</summary>
public static class Splits
{
    /// <summary>The share of the groups that is tested on (HyperIQA §4.2).</summary>
    internal const double TestShare = 0.2;

    /// <summary>Joins rows that share any tie, such as a reference or a file's hash, also through other rows.</summary>
    /// <param name="names">[rows], distinct.</param>
    /// <returns>[rows]: the key of each row's group, which is the first of its names in ordinal order.</returns>
    internal static string[] Group(IReadOnlyList<string> names, Func<int, IEnumerable<string>> tiesOfRow)
    {
        int[] parent = [.. Enumerable.Range(0, names.Count)];
        var firstWithTie = new Dictionary<string, int>();
        for (var row = 0; row < names.Count; row++)
        {
            foreach (var tie in tiesOfRow(row))
            {
                if (firstWithTie.TryAdd(tie, row))
                    continue;
                var (one, other) = (Root(row), Root(firstWithTie[tie]));
                parent[one] = parent[other] = string.CompareOrdinal(names[one], names[other]) < 0 ? one : other;
            }
        }
        return [.. Enumerable.Range(0, names.Count).Select(row => names[Root(row)])];

        int Root(int row)
        {
            while (parent[row] != row)
            {
                parent[row] = parent[parent[row]];
                row = parent[row];
            }
            return row;
        }
    }

    /// <summary>
    /// Draws one split. Each group gets a random number from the seed and its own key, and the groups with the lowest
    /// numbers are tested on.
    /// </summary>
    /// <param name="groups">
    /// For each row, a key that it shares with the rows that must stay on its side, such as its reference's name. An
    /// image that stands alone has its own name.
    /// </param>
    /// <param name="seed">As <c>--seed</c>.</param>
    /// <param name="split">Which of the seed's splits to draw. <c>biqa eval</c> counts them from 1.</param>
    /// <param name="testShare">The share of the groups to test on, between 0 and 1. Each side gets one or more.</param>
    /// <returns>For each row, true if it is tested on.</returns>
    /// <exception cref="UndefinedStatisticException">There are under two groups.</exception>
    public static bool[] Draw(IReadOnlyList<string> groups, int seed, int split, double testShare = TestShare)
    {
        if (testShare is not (> 0 and < 1))
            throw new ArgumentOutOfRangeException(nameof(testShare), testShare, "The share must be between 0 and 1.");
        string[] keys = [.. groups.Distinct().Order(StringComparer.Ordinal)];
        if (keys.Length < 2)
            throw new UndefinedStatisticException($"a split needs at least 2 unrelated groups, not {keys.Length}");
        var tested = keys
            .OrderBy(key => SeededRandom.For(seed, $"split {key}", split).NextBits())
            .Take(Math.Clamp((int)Math.Round(keys.Length * testShare), 1, keys.Length - 1))
            .ToHashSet();
        return [.. groups.Select(tested.Contains)];
    }
}
