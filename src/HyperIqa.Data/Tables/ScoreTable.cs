namespace HyperIqa.Data.Tables;

/// <param name="Place">Where in its file the row is, such as "line 14".</param>
/// <param name="Score">Null where the tool reported an error for the image.</param>
internal sealed record ScoreRow(string Place, string Name, double? Score)
{
    /// <summary>The whole row, under <see cref="ScoreTable.Headings"/>.</summary>
    public SheetRow Cells { get; init; } = new(0, []);
}

/// <summary>What any tool said of some images: a table or JSON with a path and a score for each.</summary>
internal sealed record ScoreTable(string Path, IReadOnlyList<ScoreRow> Rows, IReadOnlyList<string> Notes)
{
    public const string CutShort = "the row is cut short";

    /// <summary>The column that says why a row has no score.</summary>
    public static ColumnRole Error { get; } = new("error", null, "error");

    /// <summary>The heading of the column of scores, or "" if it has none.</summary>
    public string Heading { get; init; } = "";

    /// <summary>The heading of each column.</summary>
    public IReadOnlyList<string> Headings { get; init; } = [];

    /// <param name="scoreColumn">The value of --score-column: a name, or a number from 1.</param>
    /// <param name="skipBadRows">Lists bad rows in <see cref="Notes"/> instead of stopping at them.</param>
    /// <param name="flag">What messages call the option, if not --score-column.</param>
    public static ScoreTable Read(
        string path, string? scoreColumn = null, bool skipBadRows = false, string? flag = null)
    {
        var score = ColumnRole.Prediction with { Chosen = scoreColumn, Flag = flag ?? ColumnRole.Prediction.Flag };
        return Of(ToSheet(TableFile.Read(path), path), ColumnRole.Image with { Flag = null }, score, skipBadRows);
    }

    /// <summary>Reads an output of <c>biqa predict</c>, whose columns need no guessing. It may have no rows.</summary>
    public static ScoreTable OfPredictions(byte[] bytes, string path)
    {
        static ColumnRole Named(string name) => new(name, Flag: null, name) { Chosen = name };
        if (bytes.Length < 64 && TableFile.Decode(bytes, path, notes: []).AsSpan().Trim(" \r\n[]").IsEmpty)
            return new ScoreTable(path, [], []);
        var sheet = ToSheet(bytes, path);
        var names = sheet.Rows[0].Cells.Select(cell => Wording.Key(cell.Text)).ToList();

        // JSON in which every image was unreadable has no key for a score.
        if (names is ["path", "error", ..] && !names.Contains("score"))
            sheet = sheet with { Rows = [new(1, [.. sheet.Rows[0].Cells, new("score")]), .. sheet.Rows.Skip(1)] };
        return names.Contains("error") && sheet.Rows.All(row => row[0].Text == sheet.Rows[0][0].Text)
            ? new ScoreTable(path, [], [])
            : Of(sheet, Named("path"), Named("score"), skipBadRows: null);
    }

    private static Sheet ToSheet(byte[] bytes, string path)
    {
        var sheet = AlignedSheet.TryParse(bytes, path) ?? JsonSheet.TryParse(bytes, path) ?? Sheet.Parse(bytes, path);

        // A copy that was cut off can end in "a.jpg,7" where the whole had "a.jpg,71.5,".
        var isCut = sheet.Separator is not (null or ' ') && sheet.Rows[0][2].Text is "error" or "faults"
            && bytes[^1] is not (10 or 13 or 0) && sheet.Rows[^1].Cells.Count < sheet.Rows[0].Cells.Count;
        return isCut
            ? sheet with { Rows = [.. sheet.Rows.SkipLast(1), sheet.Rows[^1] with { Fault = CutShort }] }
            : sheet;
    }

    /// <param name="skipBadRows">Null where the command has no such option.</param>
    private static ScoreTable Of(Sheet sheet, ColumnRole image, ColumnRole scores, bool? skipBadRows)
    {
        var table = new ScoredRows(sheet, image, scores, new ScoreLayout());
        var errors = table.Find(Error);
        var bad = new BadRows(sheet);
        var rows = new List<ScoreRow>();

        // Files that were joined have the header more than once.
        int[] main = [table.ImageColumn, table.ScoreColumn];
        foreach (var row in table.Rows.Where(row => main.Any(column => row[column].Text != table.Heading(column))))
        {
            var fault = table.Read(row, out var name, out var score);
            var isError = errors is { } column && !row[column].IsEmpty && row[table.ScoreColumn].IsEmpty
                && name.Length > 0 && row.Fault is null;
            if (isError || fault is null)
                rows.Add(new ScoreRow(sheet.Place(row), name, isError ? null : score) { Cells = row });
            else if (skipBadRows is null)
                throw new BiqaException($"{sheet.Where(row)}: {fault}.");
            else
                bad.Add(row, fault);
        }
        return new ScoreTable(sheet.Path, rows, [.. table.Notes, .. bad.Settle(skipBadRows == true, rows.Count)])
        {
            Heading = table.Heading(table.ScoreColumn),
            Headings = [.. Enumerable.Range(0, table.Width).Select(table.Heading)],
        };
    }
}
