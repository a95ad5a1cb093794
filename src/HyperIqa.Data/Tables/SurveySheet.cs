namespace HyperIqa.Data.Tables;

/// <summary>Turns a survey's export, with a column for each image, into a row for each rating.</summary>
internal static class SurveySheet
{
    private const int MaxTitleRows = 100;

    /// <summary>The column of the result that holds what each row of the survey calls itself.</summary>
    public const int LabelColumn = 3;

    /// <param name="raters">The user's choice of the column that names the raters, if any.</param>
    /// <returns>Null for a sheet of another layout.</returns>
    public static Sheet? Unpivot(Sheet sheet, string? raters)
    {
        var start = sheet.Rows.Take(MaxTitleRows).ToList().FindIndex(HasImage);
        if (start < 0)
            return null;
        var header = sheet.Rows[start];
        var columns = Enumerable.Range(0, header.Cells.Count).ToLookup(column => ImageNames.IsImage(header[column]));
        var answers = sheet.Rows.Skip(start + 1).ToList();
        if (columns[true].Count() < 2 || answers.Count == 0 || answers.Any(HasImage))
            return null;
        if (start > 0 && header.Cells.Any(NumberColumn.IsNumber))
            return null;

        var labels = LabelColumns(sheet, header, [.. columns[false]], raters);
        RequireRaters(sheet, header, answers, areNamedRaters: raters is not (null or "none"));
        var ratings =
            from row in answers
            let label = Label(row, labels)
            from column in columns[true]
            where !row[column].IsEmpty || row[column].IsError
            select row with { Cells = [header[column], new Cell($"{row.Line}"), row[column], label] };
        return sheet with
        {
            Rows = [new SheetRow(header.Line, [new("image"), new("rater"), new("score"), new("row")]), .. ratings],
            Notes = [.. sheet.Notes, $"{sheet.Where(header)}: the headings are images, so each row is one rater's."],
        };
    }

    /// <summary>Stops at rows that are shifted against the images, or that may be grades and not raters.</summary>
    private static void RequireRaters(Sheet sheet, SheetRow header, List<SheetRow> answers, bool areNamedRaters)
    {
        var wide = answers.Find(row => row.Cells.Skip(header.Cells.Count).Any(NumberColumn.IsNumber));
        if (wide is not null && sheet.Separator is { } separator)
        {
            throw new BiqaException(
                $"{sheet.Where(wide)}: there are {wide.Cells.Count} cells under {header.Cells.Count} headings. "
                + $"Give each column a heading, and put quotation marks around a cell that holds \"{separator}\".");
        }

        var labels = answers.Select(row => row[0].Text).Where(label => !Headings.IsSummary(label)).ToList();
        var areGrades = Wording.Key(header[0].Text).TrimEnd('s') is "vote" or "score" or "rating" or "grade" or "star"
            || labels.All(label => Headings.Grade(label) is not null
                || Wording.Key(label).Trim("0123456789".ToCharArray()) is "star" or "stars" or "vote" or "votes")
            || !Wording.Key(header[0].Text).Any(char.IsLetter) && labels.Count > 2
                && labels.All(label => label.All(char.IsAsciiDigit)) && VoteCounts.AreLikely(ByImage(header, answers));
        if (areNamedRaters || labels.Count < 2 || !areGrades || VoteCounts.Named(labels) is null)
            return;
        throw new BiqaException(
            $"{sheet.Where(header)}: the rows {Wording.List(labels.Select(Wording.Quote))} could be counts of votes, "
            + $"or raters. If they are counts, give each image a row and pass {VoteCounts.Flag}. "
            + "If they are raters, pass --rater-column 1.");
    }

    private static bool HasImage(SheetRow row) => row.Cells.Any(ImageNames.IsImage);

    private static List<double[]> ByImage(SheetRow header, List<SheetRow> answers) =>
    [
        .. Enumerable.Range(0, header.Cells.Count).Where(column => ImageNames.IsImage(header[column]))
            .Select(column => answers.Select(row => NumberColumn.Parse(row[column])).OfType<double>().ToArray()),
    ];

    private static int[] LabelColumns(Sheet sheet, SheetRow header, int[] others, string? chosen)
    {
        if (chosen is null or "none")
            return [.. others.Where(column => !Headings.IsRemark(header[column].Text))];
        int[] named =
            [.. others.Where(at => Wording.Key(header[at].Text) == Wording.Key(chosen) || $"{at + 1}" == chosen)];
        return named.Length > 0
            ? named
            : throw new BiqaException(
                $"{sheet.Where(header)}: there is no column {Wording.Quote(chosen)} beside the images. "
                + ColumnRole.Rater.Remedy);
    }

    /// <summary>The row's first cell with words in it, since a number or a date may stand before "Average".</summary>
    private static Cell Label(SheetRow row, int[] columns) =>
        columns.Select(column => row[column]).FirstOrDefault(cell => cell.Text.Any(char.IsLetter), Cell.Empty);
}
