namespace HyperIqa.Core.Recipes;

internal static class Spelling
{
    /// <summary>
    /// The key with the fewest edits from <paramref name="typed"/>, whose section may be missing or wrong.
    /// </summary>
    public static string Nearest(string typed, IEnumerable<string> keys)
    {
        static string Leaf(string key) => key[(key.LastIndexOf('.') + 1)..];

        typed = typed.ToLowerInvariant();
        return keys.MinBy(key => (Math.Min(Edits(typed, key), Edits(Leaf(typed), Leaf(key)) + 1), Edits(typed, key)))!;
    }

    /// <summary>Levenshtein's distance.</summary>
    private static int Edits(string from, string to)
    {
        var row = Enumerable.Range(0, to.Length + 1).ToArray();
        foreach (var character in from)
        {
            var diagonal = row[0]++;
            for (var index = 1; index <= to.Length; index++)
            {
                var replaced = diagonal + (character == to[index - 1] ? 0 : 1);
                (diagonal, row[index]) = (row[index], Math.Min(replaced, Math.Min(row[index], row[index - 1]) + 1));
            }
        }
        return row[^1];
    }
}
