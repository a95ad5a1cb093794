using System.Text.RegularExpressions;

namespace HyperIqa.Data.Tables;

/// <summary>What the heading of a column, or the label of a row, says about the numbers that go with it.</summary>
internal static partial class Headings
{
    private const string Statistics =
        "mean|means|average|averages|avg|mos|dmos|median|mode|count|counts|total|totals|sum|std|stdev|stddev|deviation"
        + "|variance|minimum|maximum|range|ci|sem|stderr|mittelwert|durchschnitt|anzahl|summe|moyenne|promedio";

    private const string Qualifiers =
        "of|the|all|grand|overall|standard|dev|error|opinion|number|num|scores?|ratings?|votes?|raters?|responses?";

    /// <summary>The five grades of ITU-T P.910's absolute category rating, from 1 to 5.</summary>
    private static readonly string[] Grades = ["bad", "poor", "fair", "good", "excellent"];

    /// <summary>Such as "Average", "Std. dev." or "Number of votes".</summary>
    public static bool IsSummary(string text) => Summary().IsMatch(Words(text));

    /// <summary>A statistic, or a person's name or initials.</summary>
    public static bool MayBeSummary(string text) =>
        Wording.Key(text) is "max" or "min" or "n" or "m" or "sd" or "se" or "sem" or "ci" or "var" or "med" or "all"
            or "overall";

    public static bool IsRowNumber(string text) => text is "#" or "№" || RowNumber().IsMatch(Words(text));

    /// <summary>About the file or the session, and not about quality: "width", "Time (s)".</summary>
    public static bool IsMetadata(string text) => Metadata().IsMatch(Words(text)) || IsRemark(text);

    public static bool IsRemark(string text) =>
        Words(text).Split(' ').Any(word => word is "comment" or "comments" or "remark" or "remarks" or "notes");

    /// <summary>A place in an order, where 1 may be the best or the worst.</summary>
    public static bool IsRank(string text) =>
        Words(text).Split(' ').Any(word => word is "rank" or "ranking" or "place");

    /// <returns>From 1 for "Bad" to 5 for "Excellent"; null for other text.</returns>
    public static int? Grade(string text) =>
        Words(text).Split(' ').Where(word => word is not ("n" or "count" or "votes")).ToArray() is [var only]
        && Array.IndexOf(Grades, only) is >= 0 and var at
            ? at + 1
            : null;

    /// <summary>In lower case, with single spaces and no digits: "meanScore (1-5)" gives "mean score".</summary>
    private static string Words(string text) =>
        string.Join(' ', Word().Matches(text).Select(word => word.Value)).ToLowerInvariant();

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{L}+")]
    private static partial Regex Word();

    [GeneratedRegex(
        $"^((({Qualifiers}) )*({Statistics})( ({Qualifiers}|{Statistics}))*"
        + "|((n|no|num|number) (of )?)?(votes|ratings|raters|responses)|standard (dev|error)|st dev)$")]
    private static partial Regex Summary();

    [GeneratedRegex("^((row|line|image|photo|item|serial|s|sl|sr) )?(no|nr|num|number|index|idx|id|row|seq|unnamed)$")]
    private static partial Regex RowNumber();

    [GeneratedRegex(
        @"\b(width|height|size|bytes|pixels|year|date|time|timestamp|duration|seconds|age|iso|id|fold|order|session"
        + @"|batch|version|confidence|agreement|distance|shutter)\b")]
    private static partial Regex Metadata();
}
