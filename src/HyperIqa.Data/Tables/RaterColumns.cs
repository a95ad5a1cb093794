using System.Globalization;
using System.Text.RegularExpressions;

namespace HyperIqa.Data.Tables;

/// <summary>Finds the columns of a table in which each rater has one.</summary>
internal static partial class RaterColumns
{
    private const string People =
        "rater|annotator|observer|participant|subject|worker|judge|reviewer|assessor|user|person";

    /// <summary>The columns under headings such as "rater_1", "Rater 3 (late)", "Observer B" or "r2".</summary>
    /// <param name="numeric">Those of <paramref name="columns"/> that hold numbers.</param>
    public static int[] Headed(int[] columns, Func<int, string> heading, int[] numeric)
    {
        var numbered = columns.Select(column => (Column: column, Match: NumberedHeading().Match(heading(column))))
            .Where(each => each.Match.Success)
            .ToList();

        // Beside "Rater 1", "Rater 1 (noise)" is no further person.
        var uses = numbered.Where(each => numeric.Contains(each.Column) && !Headings.IsMetadata(heading(each.Column)))
            .ToLookup(each => each.Match.Groups["number"].Value, each => each.Column);
        int[] raters =
        [
            .. numbered.Where(each => !each.Match.Groups["remark"].Success
                    || uses[each.Match.Groups["number"].Value].SequenceEqual([each.Column]))
                .Select(each => each.Column),
        ];
        return raters.Length > 1
            ? raters
            : [.. columns.Where(column => raters.Contains(column) || IsNamedRater(heading(column)))];
    }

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

    private static bool IsNamedRater(string heading) =>
        NamedHeading().Match(heading) is { Success: true } match && !Headings.IsMetadata(heading)
        && !Headings.IsSummary(heading) && match.Groups["name"].Value is not ("n" or "sd" or "var" or "min" or "max")
        && Wording.Key(match.Groups["name"].Value) is not ("name" or "score" or "rating" or "type");

    [GeneratedRegex(
        $@"^({People}|r|s|rating|score|vote)[\W_]*(?<number>\d+)(?<remark>[\W_]+\p{{L}}.*)?$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex NumberedHeading();

    [GeneratedRegex($@"^({People})[\W_]+(?<name>\p{{L}}+)$", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex NamedHeading();
}
