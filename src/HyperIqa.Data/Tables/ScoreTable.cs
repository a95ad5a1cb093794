namespace HyperIqa.Data.Tables;

/// <param name="Place">Where in its file the row is, such as "line 14".</param>
/// <param name="Score">Null where the tool reported an error for the image.</param>
internal sealed record ScoreRow(string Place, string Name, double? Score);

/// <summary>What any tool said of some images: a table or JSON with a path and a score for each.</summary>
internal sealed record ScoreTable(string Path, IReadOnlyList<ScoreRow> Rows, IReadOnlyList<string> Notes)
{
    /// <summary>The column that says why a row has no score.</summary>
    public static ColumnRole Error { get; } = new("error", null, "error");

    /// <summary>Of the column of scores. Empty if it has none.</summary>
    public string Heading { get; init; } = "";

    /// <param name="scoreColumn">The value of --score-column: a name, or a number from 1.</param>
    /// <param name="skipBadRows">Lists bad rows in <see cref="Notes"/> instead of stopping at them.</param>
    /// <param name="flag">What messages call the option, if not --score-column.</param>
    public static ScoreTable Read(
        string path, string? scoreColumn = null, bool skipBadRows = false, string? flag = null)
    {
        var bytes = TableFile.Read(path);
        var sheet = JsonSheet.TryParse(bytes, path) ?? Sheet.Parse(bytes, path);
        var table = new ScoredRows(
            sheet,
            ColumnRole.Image with { Flag = null },
            ColumnRole.Prediction with { Chosen = scoreColumn, Flag = flag ?? ColumnRole.Prediction.Flag },
            new ScoreLayout());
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
        return new ScoreTable(path, rows, [.. table.Notes, .. bad.Settle(skipBadRows, rows.Count)])
        {
            Heading = table.Heading(table.ScoreColumn),
        };
    }
}
