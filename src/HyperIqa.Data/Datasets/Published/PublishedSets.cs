using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Datasets.Published;

/// <summary>The data sets that are known by name.</summary>
internal static class PublishedSets
{
    public static IReadOnlyList<PublishedSet> All { get; } =
    [
        AuthenticSets.Koniq, AuthenticSets.LiveChallenge, AuthenticSets.Bid, AuthenticSets.Spaq, AuthenticSets.Biq2021,
        LiveSet.Live, CsiqSet.Csiq, NumberedSets.Tid2013, NumberedSets.Tid2008, NumberedSets.Kadid,
    ];

    public static string Names => string.Join(", ", All.Select(set => set.Name));

    /// <summary>By its short name or its title, so "KonIQ-10k" serves too. A path never names a set.</summary>
    public static PublishedSet? Named(string name) => name.AsSpan().ContainsAny('/', '\\', '.')
        ? null
        : All.FirstOrDefault(set => Wording.Key(name) == set.Name || Wording.Key(name) == Wording.Key(set.Title));

    /// <summary>The set whose label file this is. Either list of BIQ2021 alone is just a table.</summary>
    public static PublishedSet? Owning(string path) => All.FirstOrDefault(set =>
        set != AuthenticSets.Biq2021
        && set.LabelFiles.Contains(Path.GetFileName(path), StringComparer.OrdinalIgnoreCase)
        && set.Owns(path));
}
