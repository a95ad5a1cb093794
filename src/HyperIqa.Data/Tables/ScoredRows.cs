using System.Globalization;

namespace HyperIqa.Data.Tables;

/// <summary>A sheet understood as images with scores: where its header is, and which column is which.</summary>
internal sealed class ScoredRows
{
    private const int MaxTitleRows = 100;

    private readonly Sheet sheet;
    private readonly SheetRow? header;
    private readonly ScoreLayout layout;
    private readonly bool hasNumbersForHeadings;
    private readonly NumberColumn numbers;
    private readonly int? usualTop;

    public ScoredRows(Sheet sheet, ColumnRole image, ColumnRole score, ScoreLayout layout)
    {
        if (!layout.HoldsLabels)
            sheet = OutOfScores.ReadAll(sheet);
        this.sheet = sheet;
        this.layout = layout;
        Notes = [.. sheet.Notes];
        var start = FindStart(sheet.Rows, image, score, out header);

        // A row of units under the header is a bad row, and not the header.
        if (header is not null && start > 1 && image.Matches(header).Count == 0
            && score.Matches(header).Count == 0 && sheet.Rows[start - 2] is var upper && !IsComment(upper)
            && image.Matches(upper).Count > 0 && upper.Cells.Count == header.Cells.Count && header[0].Text is "" or "-")
        {
            header = upper;
            start--;
        }
        hasNumbersForHeadings = header is null && start > 0 && start < sheet.Rows.Count
            && sheet.Rows[start - 1].Cells.Count == sheet.Rows[start].Cells.Count
            && sheet.Rows[start - 1].Cells.Count(NumberColumn.IsNumber) > 1;
        if (hasNumbersForHeadings)
            header = sheet.Rows[start - 1];
        var above = sheet.Rows.Take(header is null ? start : start - 1).ToList();
        if (sheet.Rows.Take(start).FirstOrDefault(SpansLines) is { } broken)
            throw new BiqaException($"{sheet.Where(broken)}: {broken.Fault}. Fix the line.");
        var remarks = above.Concat(sheet.Rows.Skip(start).Where(IsComment)).Select(sheet.Place).ToList();
        if (remarks.Count > 0)
            Notes.Add($"{sheet.Path}: passed over as a title or a comment: {Wording.List(remarks)}.");

        Rows = [.. sheet.Rows.Skip(start).Where(row => !IsComment(row))];
        if (Rows.Count == 0)
            throw new BiqaException($"{sheet.Path} has no rows below its header. Add a row for each image.");
        Width = header?.Cells.Count ?? Rows.CountBy(row => row.Cells.Count).MaxBy(count => count.Value).Key;
        ImageColumn = FindImages(image);
        ScoreColumns = FindScores(score);
        if (ScoreColumns.Contains(ImageColumn))
        {
            var remedy = layout.CountColumns is null ? score.Remedy : $"Leave it out of {VoteCounts.Flag}.";
            throw new BiqaException($"{sheet.Path}: {Title(ImageColumn)} is both image and score. {remedy}");
        }
        var cells = Rows.SelectMany(_ => ScoreColumns, (row, at) => row[at]).ToList();
        numbers = new NumberColumn(cells, sheet.Separator);
        usualTop = OutOfScores.UsualTop(cells);
        Grades = layout.CountColumns is null ? null : VoteCounts.Grades([.. ScoreColumns.Select(Heading)]);
    }

    public List<string> Notes { get; }

    public IReadOnlyList<SheetRow> Rows { get; }

    public int Width { get; }

    public int ImageColumn { get; }

    /// <summary>Where <see cref="ScoreColumns"/> count votes, the grade of each.</summary>
    public IReadOnlyList<double>? Grades { get; }

    /// <summary>One column, or one for each rater or grade.</summary>
    public IReadOnlyList<int> ScoreColumns { get; }

    public int ScoreColumn => ScoreColumns[0];

    public string Heading(int column) => header?[column].Text ?? "";

    /// <summary>What a message calls the column.</summary>
    public string Title(int column) =>
        Heading(column) is { Length: > 0 } heading ? Wording.Quote(heading) : $"column {column + 1}";

    /// <returns>Null, or what is wrong with the row.</returns>
    public string? Read(SheetRow row, out string name, out double score)
    {
        var fault = ReadAll(row, out name, out var scores);
        score = scores is [var first, ..] ? first : double.NaN;
        return fault;
    }

    /// <param name="scores">The ratings of the image, less the codes for "not rated".</param>
    /// <returns>Null, or what is wrong with the row.</returns>
    public string? ReadAll(SheetRow row, out string name, out List<double> scores)
    {
        var scoreFault = Grades is null ? ReadScores(row, out scores) : ReadMeanVote(row, Grades, out scores);
        return ReadName(row, out name) ?? (scoreFault is null ? null : $"the score {scoreFault}");
    }

    /// <returns>Null, or what is wrong with the row apart from its score.</returns>
    public string? ReadName(SheetRow row, out string name)
    {
        name = ImageNames.Clean(row[ImageColumn]);
        if (row.Fault is not null)
            return row.Fault;
        if (sheet.Separator is { } separator && (row.Cells.Skip(Width).Any(cell => !cell.IsEmpty) || IsSplit(row)))
        {
            return $"there are {row.Cells.Count} cells where the table has {Width}; "
                + $"a cell that holds \"{separator}\" needs quotation marks";
        }
        return name.Length == 0 ? "the image's name is empty" : null;
    }

    /// <summary>How many of the row's scores are codes for "not rated".</summary>
    public int CountCodes(SheetRow row) => Grades is null ? ScoreColumns.Count(column => IsCode(row[column])) : 0;

    /// <summary>The column that the user chose or that has a usual name, if there is one.</summary>
    public int? Find(ColumnRole role)
    {
        if (role.Chosen == "none")
            return null;
        var matches = hasNumbersForHeadings && role.Chosen?.All(char.IsAsciiDigit) == true ? [] : Named(role);
        if (matches.Count == 0)
            return role.Chosen is null ? null : Numbered(role);

        var best = matches[0];
        if (best.Length > 1 && best.Where(column => Heading(column) == role.Chosen).ToArray() is [var exact])
            return exact;
        if (best.Length > 1)
            throw Ambiguous(role, best);
        if (matches.Count > 1 && role.What == ColumnRole.Mos.What)
            Notes.Add($"{sheet.Path}: the scores are read from {Title(best[0])}, not from {Title(matches[1][0])}.");
        return best[0];
    }

    /// <summary>See <see cref="ColumnRole.Matches"/>.</summary>
    public List<int[]> Named(ColumnRole role) => header is null ? [] : role.Matches(header);

    /// <summary>An error about the columns, at the header's line.</summary>
    public BiqaException HeaderError(string text) => new($"{sheet.Where(header ?? Rows[0])}: {text}");

    /// <summary>Takes the one column whose cells look right, and says so.</summary>
    public int Infer(ColumnRole role, int[] columns)
    {
        if (columns.Length > 1)
            throw Ambiguous(role, columns);
        if (columns.Length == 0)
            throw HeaderError($"found no {role.What} column among {AllTitles()}. {role.Remedy}");
        if (Width > 2 || Heading(columns[0]).Length > 0)
            Notes.Add($"{sheet.Path}: {Title(columns[0])} is read as the {role.What}, since no other column fits.");
        return columns[0];
    }

    public BiqaException Ambiguous(ColumnRole role, int[] columns) =>
        HeaderError($"the {role.What} could be any of {Wording.List(columns.Select(Title), 10)}. {role.Remedy}");

    public string AllTitles() => Wording.List(Enumerable.Range(0, Width).Select(Title), 20);

    private static bool SpansLines(SheetRow row) =>
        row.Fault is not null && row.Cells.Any(cell => cell.Text.Contains('\n'));

    private static bool IsComment(SheetRow row) =>
        row[0].Text.StartsWith('#') && !(row.Cells.Any(NumberColumn.IsNumber) && row.Filled > 1);

    /// <returns>The index of the first row of data.</returns>
    private static int FindStart(IReadOnlyList<SheetRow> rows, ColumnRole image, ColumnRole score, out SheetRow? header)
    {
        var top = rows.Take(MaxTitleRows).ToList();
        var first = top.FindIndex(row => row.Cells.Any(ImageNames.IsImage) && !IsComment(row));
        var before = first < 0 ? top : top[..first];
        var named = before.FindIndex(row => image.Matches(row).Count > 0 && score.Matches(row).Count > 0);
        if (named >= 0)
        {
            header = top[named];
            return named + 1;
        }

        if (first < 0)
            first = top.FindIndex(row => row.Filled > 1 && row.Cells.Any(NumberColumn.IsNumber));
        if (first < 0)
            first = 1;

        // With no header, a first row whose name is mistyped must not pass for a title.
        while (first > 0 && first < top.Count && HaveOneShape(top[first - 1], top[first], score))
            first--;
        header = first > 0 && IsHeader(top[first - 1], top.ElementAtOrDefault(first), score) ? top[first - 1] : null;
        return first;
    }

    private static bool HaveOneShape(SheetRow row, SheetRow below, ColumnRole score) =>
        row.Cells.Any(NumberColumn.IsNumber) && score.Matches(row).Count == 0 && !IsComment(row)
        && row.Cells.Select(NumberColumn.IsNumber).SequenceEqual(below.Cells.Select(NumberColumn.IsNumber))
        && row.Cells.Any(cell => !NumberColumn.IsNumber(cell) && Path.HasExtension(cell.Text));

    /// <summary>A header, unlike a title, has a word over each of several columns.</summary>
    private static bool IsHeader(SheetRow row, SheetRow? below, ColumnRole score) =>
        score.Matches(row).Count > 0 && row.Cells.Count == below?.Cells.Count
        || (row.Filled > 1 || below is null || below.Filled == 1) && !row.Cells.Any(NumberColumn.IsNumber);

    private string? ReadScores(SheetRow row, out List<double> scores)
    {
        scores = new List<double>(ScoreColumns.Count);
        var isByRater = ScoreColumns.Count > 1;
        foreach (var column in ScoreColumns)
        {
            if (isByRater && IsBlank(row[column]) || IsCode(row[column]))
                continue;
            if ((numbers.Read(row[column], out var score) ?? OutOfScores.Fault(row[column], usualTop)) is { } fault)
                return isByRater ? $"under {Title(column)}: {fault}" : fault;
            scores.Add(score);
        }
        return scores.Count > 0 || CountCodes(row) > 0 ? null : "is empty for every rater";
    }

    private bool IsCode(Cell cell) => layout.Unrated.Any(code =>
        code.Equals(cell.Text, StringComparison.OrdinalIgnoreCase)
        || NumberColumn.Parse(cell) is { } value && value == NumberColumn.Parse(new Cell(code)));

    /// <summary>R writes NA where a rater did not see an image.</summary>
    private static bool IsBlank(Cell cell) => cell.Text is "" or "NA" && !cell.IsError;

    private string? ReadMeanVote(SheetRow row, IReadOnlyList<double> grades, out List<double> scores)
    {
        scores = [];
        double votes = 0, sum = 0;
        foreach (var (column, grade) in ScoreColumns.Zip(grades))
        {
            if (IsBlank(row[column]))
                continue;
            if (numbers.Read(row[column], out var count) is { } fault)
                return $"under {Title(column)}: {fault}";
            if (count < 0 || row[column].OutOf is not null)
                return $"under {Title(column)}: {Wording.Quote(row[column].Text)} is not a count of votes";
            votes += count;
            sum += count * grade;
        }
        if (votes == 0)
            return "has no votes";
        scores.Add(sum / votes);
        return null;
    }

    /// <summary>Whether a decimal comma has cut the score in two, and its decimals fill an empty remark.</summary>
    private bool IsSplit(SheetRow row) =>
        sheet.Separator == ',' && header is not null && row.Cells.Count > Width
        && (Heading(ScoreColumn + 1).Length == 0 || Headings.IsRemark(Heading(ScoreColumn + 1)))
        && row.Cells.Skip(ScoreColumn).Take(2).All(cell => !cell.IsEmpty && cell.Text.All(char.IsAsciiDigit));

    private int[] FindScores(ColumnRole role)
    {
        if (layout.CountColumns is { } counts)
        {
            return RaterColumns.Listed(counts, header, Width) ?? throw HeaderError(
                $"{VoteCounts.Flag} {counts} does not list two or more columns. The table has {AllTitles()}. "
                + "Give a range such as 2-6, or headings with commas between them.");
        }
        if (layout.AllowsRaters && role.Chosen is { } list && RaterColumns.Listed(list, header, Width) is { } listed)
            return listed;
        return layout.HoldsLabels || role.Chosen is not (null or "none")
            ? [Find(role) ?? Infer(role, [])]
            : new ScoreColumnFinder(this, role, layout.AllowsRaters).Find();
    }

    private int Numbered(ColumnRole role) =>
        int.TryParse(role.Chosen, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
        && number >= 1 && number <= Width
            ? number - 1
            : throw HeaderError(
                $"there is no column {Wording.Quote(role.Chosen!)}. The table has {AllTitles()}. {role.Remedy}");

    /// <summary>File names outweigh a heading: "id" or "name" may head something else.</summary>
    private int FindImages(ColumnRole role)
    {
        var references = Named(ColumnRole.Reference).SelectMany(each => each);
        int[] files = [.. Mostly(ImageNames.IsImage).Except(references)];
        if (role.Chosen is not null || files.Length == 0)
            return Find(role) ?? Infer(role, [.. Mostly(cell => !cell.IsEmpty && !NumberColumn.IsNumber(cell))]);

        var named = Named(role)
            .Select(columns => columns.Intersect(files).ToArray())
            .FirstOrDefault(columns => columns.Length > 0);
        return named is [var only] ? only : Infer(role, named ?? files);
    }

    private IEnumerable<int> Mostly(Func<Cell, bool> fits)
    {
        var sample = Rows.Take(200).ToList();
        return Enumerable.Range(0, Width).Where(column => 2 * sample.Count(row => fits(row[column])) >= sample.Count);
    }
}
