using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Datasets;

/// <param name="Scores">For each image asked about, its score, or null if the table has none.</param>
/// <param name="Unused">The names in the table that belong to none of those images.</param>
/// <param name="Notes">What was assumed in reading and matching, for the user to see.</param>
internal sealed record ScoreMatch(
    IReadOnlyList<double?> Scores, IReadOnlyList<string> Unused, IReadOnlyList<string> Notes);

/// <summary>Finds the score that a tool's table gives each image of a data set.</summary>
internal static class ScoreMatching
{
    /// <summary>
    /// Pairs rows with images by the longest shared end of their paths, so the tool may have run in any folder.
    /// Letter case only breaks ties. Throws if a pairing is in doubt.
    /// </summary>
    public static ScoreMatch Match(this ScoreTable table, IReadOnlyList<RatedImage> images)
    {
        var rowsByStem = table.Rows.ToLookup(row => Stem(row.Name), StringComparer.OrdinalIgnoreCase);
        var scores = new double?[images.Count];
        var used = new HashSet<string>();
        var byFileName = new List<string>();
        var imagesByStem = images.Index().GroupBy(each => Stem(each.Item.Name), StringComparer.OrdinalIgnoreCase);
        foreach (var sameStem in imagesByStem)
        {
            var rows = rowsByStem[sameStem.Key].ToList();
            var pairs = Pair(table.Path, [.. sameStem], rows);
            if (pairs.Count == 0 && sameStem.ToList() is [var (index, image)] && rows is [var only]
                && PathEnd.Shared(image.Name, only.Name) > 0)
            {
                pairs.Add((index, only));
                byFileName.Add($"{only.Name} as {image.Name}");
            }
            foreach (var (at, row) in pairs)
            {
                scores[at] = row.Score;
                used.Add(row.Name);
            }
        }

        List<string> notes = [.. table.Notes];
        if (byFileName.Count > 0)
        {
            notes.Add(
                $"{table.Path}: the folders differ, so file names alone were matched: {Wording.List(byFileName, 2)}.");
        }
        var unused = table.Rows.Select(row => row.Name).Where(name => !used.Contains(name));
        return new ScoreMatch(scores, [.. unused], notes);
    }

    private static string Stem(string name) => ImageNames.WithoutExtension(name[(name.LastIndexOf('/') + 1)..]);

    private static int Fit(RatedImage image, ScoreRow row) => PathEnd.Fit(image.Name, image.Path, row.Name);

    private static List<(int Index, ScoreRow Row)> Pair(
        string path, List<(int Index, RatedImage Image)> images, List<ScoreRow> rows)
    {
        // The usual case, where nothing competes, is spared the indexes below.
        if (images is [var lone] && rows is [var only])
            return lone.Image.Name == only.Name || Fit(lone.Image, only) > 0 ? [(lone.Index, only)] : [];

        var claims = new List<(int Index, RatedImage Image, ScoreRow Row, int Fit)>();
        var ends = new PathEnd.Index<ScoreRow>(rows, row => row.Name);
        foreach (var (index, image) in images)
        {
            var best = ends.Near(image.Name)
                .GroupBy(row => Fit(image, row))
                .Where(group => group.Key > 0)
                .MaxBy(group => group.Key);
            if (best is null)
                continue;
            var row = best.FirstOrDefault(each => each.Score is not null) ?? best.First();
            if (best.FirstOrDefault(each => each.Score is not null && each.Score != row.Score) is { } rival)
            {
                throw new BiqaException(
                    $"{path}, {rival.Place}: {image.Name} already has another score on {row.Place}. Keep one of them.");
            }
            claims.Add((index, image, row, best.Key));
        }

        var pairs = new List<(int, ScoreRow)>();
        foreach (var rivals in claims.GroupBy(claim => claim.Row.Name))
        {
            var best = rivals.GroupBy(claim => claim.Fit).MaxBy(group => group.Key)!.ToList();
            if (best.Count > 1)
            {
                // Images of several data sets can have one name.
                var shareName = best.DistinctBy(claim => claim.Image.Name).Count() < best.Count;
                var candidates = best.Select(claim => shareName ? claim.Image.Path : claim.Image.Name);
                throw new BiqaException(
                    $"{path}, {best[0].Row.Place}: {Wording.Quote(rivals.Key)} could be any of "
                    + $"{Wording.List(candidates)}. Write the paths in full.");
            }
            pairs.Add((best[0].Index, best[0].Row));
        }
        return pairs;
    }
}
