using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Datasets;

/// <summary>In a table with a row for each rating, tells people's rows from those that sum them up.</summary>
/// <param name="nameColumn">Holds what each row calls its rater.</param>
/// <param name="isSurvey">Whether each line of the file was one rater's.</param>
/// <param name="areConfirmed">Whether the user named the column, and so says that its names are people's.</param>
internal sealed class RaterRows(Sheet sheet, int nameColumn, bool isSurvey, bool areConfirmed)
{
    /// <summary>By its name alone. "Sem" and "sum41" may be people.</summary>
    public bool IsSummary(SheetRow row) =>
        NameOf(row) is var name && Headings.IsSummary(name) && !Headings.MayBeSummary(name)
        && !Wording.Key(name.Split('(')[0].Replace("95%", "")).Any(char.IsAsciiDigit);

    /// <returns>Null if the table has no such row.</returns>
    public string? SummaryNote(IEnumerable<SheetRow> rows) =>
        rows.Where(IsSummary).Select(row => Wording.Quote(NameOf(row))).Distinct().ToList() is [_, ..] names
            ? $"{sheet.Path}: left out as statistics of the raters: {Wording.List(names)}."
            : null;

    /// <summary>Moves the ratings that may be statistics from <paramref name="ratings"/> to the bad rows.</summary>
    public void RemoveLikelySummaries(List<Rating> ratings, IEnumerable<SheetRow> rows, BadRows bad)
    {
        if (areConfirmed || ratings.Count == 0)
            return;
        var summaries = new Dictionary<int, (SheetRow Row, string Cause)>();
        foreach (var (ofRater, statistic) in SummaryRaters.Find(ratings, NameOf))
        {
            foreach (var rating in ofRater)
                summaries[rating.Row.Line] = (rating.Row, $"equals the {statistic} of the raters before it");
        }

        // Statistics stand together under the raters, and may have any name.
        var end = rows.Where(row => IsSummary(row) && row.Line > ratings[0].Row.Line).Select(row => row.Line)
            .Concat(summaries.Keys).DefaultIfEmpty(int.MaxValue).Min();
        foreach (var rating in ratings.Where(rating => isSurvey && rating.Row.Line > end))
            summaries.TryAdd(rating.Row.Line, (rating.Row, $"stands below the statistics on line {end}"));

        foreach (var (row, cause) in summaries.Values.OrderBy(summary => summary.Row.Line))
        {
            var who = NameOf(row) is { Length: > 0 } name ? Wording.Quote(name) : "the row";
            bad.Add(row, $"{who} {cause} (if it is a person's, name the raters' column with --rater-column)");
        }
        ratings.RemoveAll(rating => summaries.ContainsKey(rating.Row.Line));
    }

    private string NameOf(SheetRow row) => row[nameColumn].Text;
}
