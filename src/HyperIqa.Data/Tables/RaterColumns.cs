using System.Globalization;
using System.Text.RegularExpressions;

namespace HyperIqa.Data.Tables;

/// <summary>Finds the columns of a table in which each rater has one.</summary>
internal static partial class RaterColumns
{
    /// <summary>The columns under headings such as "rater_1", "Observer B" or "r2".</summary>
    public static int[] Headed(SheetRow? header) =>
        [.. Enumerable.Range(0, header?.Cells.Count ?? 0).Where(at => RaterHeading().IsMatch(header![at].Text))];

    /// <summary>The columns of a list such as "ann,bo,5" or "2-9".</summary>
    /// <returns>Null unless <paramref name="choice"/> lists two or more columns that the table has.</returns>
    public static int[]? Listed(string choice, SheetRow? header, int width)
    {
        var headings = header?.Cells.Select(cell => Wording.Key(cell.Text)).ToList() ?? [];
        if (headings.Contains(Wording.Key(choice)))
            return null;

        var columns = new List<int>();
        foreach (var part in choice.Split(',', StringSplitOptions.TrimEntries))
        {
            var ends = headings.Contains(Wording.Key(part)) ? [part] : part.Split('-');
            var first = Column(ends[0]);
            var last = Column(ends[^1]);
            if (ends.Length > 2 || first < 0 || last < first)
                return null;
            columns.AddRange(Enumerable.Range(first, last - first + 1));
        }
        return columns.Distinct().ToArray() is { Length: > 1 } listed ? listed : null;

        int Column(string text) =>
            int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
                ? number <= width ? number - 1 : -1
                : text.Length > 0 ? headings.IndexOf(Wording.Key(text)) : -1;
    }

    /// <summary>
    /// Turns a survey's export, with a row for each rater and a column for each image, into a row for each rating.
    /// Any other sheet is returned as it is.
    /// </summary>
    public static Sheet UnpivotImages(Sheet sheet)
    {
        var header = sheet.Rows[0];
        int[] images = [.. Enumerable.Range(0, header.Cells.Count).Where(at => ImageNames.IsImage(header[at]))];
        var answers = sheet.Rows.Skip(1);
        if (images.Length < 2 || !answers.Any() || answers.Any(row => row.Cells.Any(ImageNames.IsImage)))
            return sheet;

        var ratings =
            from row in answers
            from column in images
            where !row[column].IsEmpty
            select row with { Cells = [header[column], new Cell($"{row.Line}"), row[column]] };
        return sheet with
        {
            Rows = [new SheetRow(header.Line, [new("image"), new("rater"), new("score")]), .. ratings],
            Notes = [.. sheet.Notes, $"{sheet.Where(header)}: the headings are images, so each row is one rater's."],
        };
    }

    [GeneratedRegex(
        @"^((rater|annotator|observer|participant|subject|worker|judge|reviewer|assessor|user|person)"
        + @"([\W_]*\d+|[\W_]+(?!(id|name|count|n|mean|avg|average|std|sd|var|age)$)\p{L}+)"
        + @"|(r|s|rating|score|vote)[\W_]*\d+)$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex RaterHeading();
}
