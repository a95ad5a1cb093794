namespace HyperIqa.Data.Tables;

/// <summary>The words with which people label an image as one to keep or one to reject.</summary>
internal static class LabelWords
{
    private static readonly HashSet<string> Keeping =
        [.. "keep keeper kept accept accepted approve approved good ok okay pass passed usable".Split(' ')];

    private static readonly HashSet<string> Rejecting =
        [.. "reject rejected discard discarded delete drop bad poor fail failed unusable".Split(' ')];

    public static bool IsLabel(string word) => (Keeps(word) ?? IsYes(word)) is not null;

    /// <returns>True for a word such as keep, false for one such as reject, and otherwise null.</returns>
    public static bool? Keeps(string word)
    {
        var key = Wording.Key(word);
        return Keeping.Contains(key) ? true : Rejecting.Contains(key) ? false : null;
    }

    /// <summary>What a yes means under a heading such as "rejected" or "is_good".</summary>
    public static bool? KeepsUnder(string heading) =>
        Keeps(heading) ?? (Wording.Key(heading) is ['i', 's', .. var rest] ? Keeps(rest) : null);

    /// <returns>True for yes, true or 1, false for their opposites, and otherwise null.</returns>
    public static bool? IsYes(string word) => word.ToLowerInvariant() switch
    {
        "yes" or "y" or "true" or "1" or "1.0" => true,
        "no" or "n" or "false" or "0" or "0.0" => false,
        _ => null,
    };
}
