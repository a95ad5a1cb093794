using HyperIqa.Data.Datasets;

namespace HyperIqa.Data.Tables;

/// <param name="Place">Where in its file the row is, such as "line 14".</param>
/// <param name="Score">Null where the tool reported an error for the image.</param>
internal sealed record ScoreRow(string Place, string Name, double? Score);

/// <param name="Scores">For each image asked about, its score, or null if the table has none.</param>
/// <param name="Unused">The names in the table that belong to none of those images.</param>
/// <param name="Notes">What was assumed in reading and matching, for the user to see.</param>
internal sealed record ScoreMatch(
    IReadOnlyList<double?> Scores, IReadOnlyList<string> Unused, IReadOnlyList<string> Notes);

/// <summary>What any tool said of some images: a table or JSON with a path and a score for each.</summary>
internal sealed record ScoreTable(string Path, IReadOnlyList<ScoreRow> Rows, IReadOnlyList<string> Notes)
{
    private static readonly ColumnRole Error = new("error", null, "error");

    /// <param name="scoreColumn">The value of --score-column: a name, or a number from 1.</param>
    /// <param name="skipBadRows">Lists bad rows in <see cref="Notes"/> instead of stopping at them.</param>
    public static ScoreTable Read(string path, string? scoreColumn = null, bool skipBadRows = false)
    {
        var bytes = TableFile.Read(path);
        var sheet = JsonSheet.TryParse(bytes, path) ?? Sheet.Parse(bytes, path);
        var table = new ScoredRows(
            sheet,
            ColumnRole.Image with { Flag = null },
            ColumnRole.Prediction with { Chosen = scoreColumn });
        var errors = table.Find(Error);
        var bad = new BadRows(sheet);
        var rows = new List<ScoreRow>();
        foreach (var row in table.Rows)
        {
            var fault = table.Read(row, out var name, out var score);
            if (errors is { } column && !row[column].IsEmpty && row[table.ScoreColumn].IsEmpty && name.Length > 0)
                rows.Add(new ScoreRow(sheet.Place(row), name, null));
            else if (fault is null)
                rows.Add(new ScoreRow(sheet.Place(row), name, score));
            else
                bad.Add(row, fault);
        }
        return new ScoreTable(path, rows, [.. table.Notes, .. bad.Settle(skipBadRows, rows.Count)]);
    }

    /// <summary>
    /// Pairs rows with images by the longest shared end of their paths, so the tool may have run in any folder.
    /// Letter case only breaks ties. Throws if a pairing is in doubt.
    /// </summary>
    public ScoreMatch Match(IReadOnlyList<RatedImage> images)
    {
        var rowsByStem = Rows.ToLookup(row => Stem(row.Name), StringComparer.OrdinalIgnoreCase);
        var scores = new double?[images.Count];
        var used = new HashSet<string>();
        var byFileName = new List<string>();
        var imagesByStem = images.Index().GroupBy(each => Stem(each.Item.Name), StringComparer.OrdinalIgnoreCase);
        foreach (var namesakes in imagesByStem)
        {
            var rows = rowsByStem[namesakes.Key].ToList();
            var pairs = Pair([.. namesakes], rows);
            if (pairs.Count == 0 && namesakes.ToList() is [var (index, image)] && rows is [var only]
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

        List<string> notes = [.. Notes];
        if (byFileName.Count > 0)
            notes.Add($"{Path}: the folders differ, so file names alone were matched: {Wording.List(byFileName, 2)}.");
        return new ScoreMatch(scores, [.. Rows.Select(row => row.Name).Where(name => !used.Contains(name))], notes);
    }

    private static string Stem(string name) => ImageNames.WithoutExtension(name[(name.LastIndexOf('/') + 1)..]);

    private List<(int Index, ScoreRow Row)> Pair(List<(int Index, RatedImage Image)> images, List<ScoreRow> rows)
    {
        var claims = new List<(int Index, RatedImage Image, ScoreRow Row, int Fit)>();
        var ends = new PathEnd.Index<ScoreRow>(rows, row => row.Name);
        foreach (var (index, image) in images)
        {
            var best = ends.Near(image.Name)
                .GroupBy(row => PathEnd.Fit(image, row.Name))
                .Where(group => group.Key > 0)
                .MaxBy(group => group.Key);
            if (best is null)
                continue;
            var row = best.FirstOrDefault(each => each.Score is not null) ?? best.First();
            if (best.FirstOrDefault(each => each.Score is not null && each.Score != row.Score) is { } rival)
            {
                throw new BiqaException(
                    $"{Path}, {rival.Place}: {image.Name} already has another score on {row.Place}. Keep one of them.");
            }
            claims.Add((index, image, row, best.Key));
        }

        var pairs = new List<(int, ScoreRow)>();
        foreach (var rivals in claims.GroupBy(claim => claim.Row.Name))
        {
            var best = rivals.GroupBy(claim => claim.Fit).MaxBy(group => group.Key)!.ToList();
            if (best.Count > 1)
            {
                throw new BiqaException(
                    $"{Path}, {best[0].Row.Place}: {Wording.Quote(rivals.Key)} could be any of "
                    + $"{Wording.List(best.Select(claim => claim.Image.Name))}. Write the paths in full.");
            }
            pairs.Add((best[0].Index, best[0].Row));
        }
        return pairs;
    }
}
