namespace HyperIqa.Data.Tables;

/// <summary>How to read a <see cref="LabelTable"/>. A column is a name, or a number from 1.</summary>
internal sealed record LabelOptions
{
    public string? Sheet { get; init; }

    public string? PathColumn { get; init; }

    public string? LabelColumn { get; init; }

    /// <summary>"none" reads no scores.</summary>
    public string? ScoreColumn { get; init; }

    /// <summary>If there are any, every other label means reject.</summary>
    public IReadOnlyList<string> KeepLabels { get; init; } = [];

    public bool SkipBadRows { get; init; }
}

/// <summary>A table that labels each image as one to keep or one to reject, and may give its score.</summary>
internal sealed class LabelTable
{
    private const int SampleRows = 200;

    private static readonly ColumnRole Label =
        new("label", "--label-column", "label labels", "decision verdict", "class status outcome");

    // "quality" is as likely to head people's ratings.
    private static readonly ColumnRole Score = ColumnRole.Prediction with { Names = ColumnRole.Prediction.Names[..2] };

    private readonly ScoredRows table;
    private readonly HashSet<string> keepLabels;
    private readonly bool? yesKeeps;
    private readonly int? scores;
    private readonly int? errors;
    private readonly NumberColumn numbers;

    public LabelTable(string path, LabelOptions options)
    {
        var bytes = TableFile.Read(path);
        var sheet = JsonSheet.TryParse(bytes, path) ?? Sheet.Parse(bytes, path, options.Sheet);
        keepLabels = new HashSet<string>(options.KeepLabels, StringComparer.OrdinalIgnoreCase);
        table = new ScoredRows(
            sheet,
            ColumnRole.Image with { Chosen = options.PathColumn },
            Label with { Chosen = options.LabelColumn ?? UnheadedLabels(sheet) },
            new ScoreLayout { HoldsLabels = true });
        yesKeeps = LabelWords.KeepsUnder(table.Heading(Labels));
        scores = table.Find(Score with { Chosen = options.ScoreColumn }) is { } found && found != Labels ? found : null;
        if (scores is null && options.ScoreColumn is not (null or "none"))
            throw table.HeaderError($"{table.Title(Labels)} is both label and score. {Label.Remedy}");
        errors = table.Find(ScoreTable.Error);
        numbers = new NumberColumn(scores is { } at ? table.Rows.Select(row => row[at]) : [], sheet.Separator);

        var (rows, skipped) = ReadRows(sheet, options.SkipBadRows);
        var heading = scores is { } column ? table.Heading(column) : "";
        Keep = new ScoreTable(path, [.. rows[true].Select(each => each.Row)], []) { Heading = heading };
        Reject = Keep with { Rows = [.. rows[false].Select(each => each.Row)] };
        if (Keep.Rows.Count == 0 || Reject.Rows.Count == 0)
        {
            throw new BiqaException(
                $"{path} has no image to {(Keep.Rows.Count == 0 ? "keep" : "reject")}: its labels are "
                + $"{Spellings(rows.SelectMany(kind => kind))}. Label some of each kind, and check --keep-label.");
        }
        Notes =
        [
            .. table.Notes, .. skipped,
            $"{path}: under {table.Title(Labels)}, the keepers are {Spellings(rows[true])}, and the rejects "
            + $"{Spellings(rows[false])}.",
        ];
    }

    public ScoreTable Keep { get; }

    public ScoreTable Reject { get; }

    /// <summary>Without them, the score of every row is null.</summary>
    public bool HasScores => scores is not null;

    /// <summary>What was assumed, for the user to see.</summary>
    public IReadOnlyList<string> Notes { get; }

    private int Labels => table.ScoreColumn;

    private static string Spellings(IEnumerable<(ScoreRow Row, string Label)> rows) =>
        Wording.List(rows.Select(each => each.Label).Distinct(StringComparer.OrdinalIgnoreCase).Select(Wording.Quote));

    /// <summary>The number of the one column that looks like labels, or null if a heading names the column.</summary>
    private string? UnheadedLabels(Sheet sheet)
    {
        var sample = sheet.Rows.Take(SampleRows).ToList();
        if (sample.Exists(row => Label.Matches(row).Count > 0))
            return null;
        var columns = Enumerable.Range(0, sample.Max(row => row.Cells.Count)).ToList();
        List<int> Where(Func<string, bool> fits, int percent) =>
            columns.FindAll(column => 100 * sample.Count(row => fits(row[column].Text)) > percent * sample.Count);

        var fitting = keepLabels.Count > 0
            ? Where(keepLabels.Contains, percent: 0)
            : Where(LabelWords.IsLabel, percent: 50);
        return fitting is [var only] ? $"{only + 1}" : throw new BiqaException(
            $"{sheet.Path}: {(fitting.Count == 0 ? "no" : "more than one")} column has labels such as keep and reject. "
            + $"{Label.Remedy} For other labels, name those to keep with --keep-label.");
    }

    private (ILookup<bool, (ScoreRow Row, string Label)> ByKeeping, IReadOnlyList<string> Skipped) ReadRows(
        Sheet sheet, bool skipBadRows)
    {
        var bad = new BadRows(sheet);
        var firsts = new Dictionary<string, SheetRow>();
        var rows = new List<(bool Keeps, ScoreRow Row, string Label)>();
        foreach (var row in table.Rows)
        {
            var label = row[Labels].Text;
            var keeps = Keeps(label);
            var scoreFault = ReadScore(row, out var score);
            var fault = table.ReadName(row, out var name) ?? (keeps is null ? LabelFault(label) : scoreFault);
            if (fault is null && !firsts.TryAdd(name, row))
                fault = $"{Wording.Quote(name)} is already on {sheet.Place(firsts[name])}";
            if (fault is null)
                rows.Add((keeps!.Value, new ScoreRow(sheet.Place(row), name, score), label));
            else
                bad.Add(row, fault);
        }
        return (rows.ToLookup(each => each.Keeps, each => (each.Row, each.Label)), bad.Settle(skipBadRows, rows.Count));
    }

    private static string LabelFault(string label) => label.Length == 0
        ? "the label is empty"
        : $"the label {Wording.Quote(label)} is not known to mean keep or reject (--keep-label names those to keep)";

    private bool? Keeps(string label) =>
        label.Length == 0 ? null
        : keepLabels.Count > 0 ? keepLabels.Contains(label)
        : LabelWords.IsYes(label) is { } isYes ? isYes == (yesKeeps ?? true)
        : LabelWords.Keeps(label);

    private string? ReadScore(SheetRow row, out double? score)
    {
        score = null;
        if (scores is not { } column || (row[column].IsEmpty && errors is { } error && !row[error].IsEmpty))
            return null;
        var fault = numbers.Read(row[column], out var value);
        score = value;
        return fault is null ? null : $"the score {fault}";
    }
}
