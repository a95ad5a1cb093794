namespace HyperIqa.Evaluation;

/// <summary>Seeded splits that depend on the images' names alone: not on row order, folder or platform.</summary>
internal static class Splits
{
    /// <summary>The share of the groups that is tested on (HyperIQA §4.2).</summary>
    public const double TestShare = 0.2;

    /// <summary>Joins rows that share any tie, such as a reference or a file's hash, also through other rows.</summary>
    /// <param name="names">[rows], distinct.</param>
    /// <returns>[rows]: the key of each row's group, which is the first of its names in ordinal order.</returns>
    public static string[] Group(IReadOnlyList<string> names, Func<int, IEnumerable<string>> tiesOfRow)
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

    /// <summary>Each group draws a lot from its own key, and the fifth with the lowest lots is tested on.</summary>
    /// <param name="groups">[rows]: the key of each row's group.</param>
    /// <returns>[rows]: true for a test row.</returns>
    public static bool[] Draw(IReadOnlyList<string> groups, int seed, int split)
    {
        string[] keys = [.. groups.Distinct().Order(StringComparer.Ordinal)];
        if (keys.Length < 2)
            throw new UndefinedStatisticException($"a split needs at least 2 unrelated groups, not {keys.Length}");
        var tested = keys
            .OrderBy(key => SeededRandom.For(seed, $"split {key}", split).NextBits())
            .Take(Math.Max(1, (int)Math.Round(keys.Length * TestShare)))
            .ToHashSet();
        return [.. groups.Select(tested.Contains)];
    }
}
