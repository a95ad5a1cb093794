using System.Globalization;
using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Datasets;

/// <summary>Finds the numbers in a table that may stand for "not rated", such as 0, −1 or 99 beside 1 to 5.</summary>
internal static class UnratedCodes
{
    /// <summary>Fewer ratings than this say too little about whether their scale reaches 0.</summary>
    private const int MinimumCount = 8;

    private const int MostAtOneEnd = 3;

    /// <summary>Throws if a value may be a code, and names the flag that decides.</summary>
    /// <param name="declared">The codes that the user has named, whose ratings are left out already.</param>
    public static void RequireNone(Sheet sheet, IReadOnlyList<Rating> ratings, string[] declared)
    {
        var codes = Find([.. ratings.Select(rating => rating.Score)]);
        if (codes.Length == 0)
            return;
        var isCode = ratings.ToLookup(rating => codes.Contains(rating.Score));
        var rest = isCode[false].Select(rating => rating.Score).ToList();
        var places = isCode[true].Select(rating => sheet.Place(rating.Row)).Distinct();
        var texts = Array.ConvertAll(codes, code => code.ToString(CultureInfo.InvariantCulture));
        throw new BiqaException(
            $"{sheet.Path}: {Wording.Count(isCode[true].Count(), "rating")} of {string.Join(" or ", texts)}, on "
            + FormattableString.Invariant($"{Wording.List(places)}, may mean \"not rated\": the others run from ")
            + FormattableString.Invariant($"{rest.Min():G6} to {rest.Max():G6}. ")
            + $"Pass --unrated {string.Join(',', [.. declared, .. texts])} to leave them out, or "
            + $"--unrated {string.Join(',', [.. declared, "none"])} to keep them.");
    }

    /// <summary>The most values at the two ends of the range that all look like codes beside the others.</summary>
    public static double[] Find(double[] scores)
    {
        var counts = scores.CountBy(score => score).ToDictionary();
        double[] values = [.. counts.Keys.Order()];
        var choices =
            from low in Enumerable.Range(0, MostAtOneEnd + 1)
            from high in Enumerable.Range(0, MostAtOneEnd + 1)
            where low + high <= values.Length - 2
            let ends = (double[])[.. values[..low], .. values[^high..]]
            where ends.All(value => double.IsInteger(value) && IsCode(value, values[low..^high], counts, scores.Length))
            select ends;
        return choices.MaxBy(ends => ends.Length) ?? [];
    }

    /// <param name="scale">The distinct values that would be left as ratings, in order.</param>
    /// <param name="counts">How many ratings have each value.</param>
    private static bool IsCode(double value, double[] scale, Dictionary<double, int> counts, int total)
    {
        var range = new ScoreRange(scale[0], scale[^1]);
        var width = range.Max - range.Min;
        var gap = Math.Max(range.Min - value, value - range.Max);
        var step = scale.Zip(scale.Skip(1), (one, next) => next - one).Order().ElementAt((scale.Length - 2) / 2);
        var isApart = gap > Math.Max(width / 5, 2 * step);
        var isOffScale = range.UsualScale() is { } usual ? !usual.Contains(value) : gap > width;

        // A code piles up on one value, where true ratings spread over their neighbours too.
        var neighbours = scale.Where(other => Math.Abs(other - value) <= Math.Max(gap, width / 20));
        var isPiledUp = counts[value] > 2 * neighbours.Sum(other => counts[other]);
        if (value == 0)
        {
            // Scales of up to ten grades start at 1 as often as at 0.
            var mayStartAtOne = range is { Min: >= 1, Max: > 2 and <= 10 };
            return total >= MinimumCount && (mayStartAtOne || isApart || isPiledUp);
        }

        // A scale that runs from −2 to 2, say, has its negative grades.
        var isCentred = counts.ContainsKey(-range.Max) && range.Max > 1;
        if (value < 0 && range.Min >= 0 && !isCentred && (value == -1 || counts.ContainsKey(-1) || isApart))
            return isApart || total >= MinimumCount;

        // One odd number is rather a typing error, which the check for outliers names.
        var isUsual = Math.Abs(value) is 9 or 97 or 98 or 99 or 998 or 999 or 9999;
        return isApart && (isUsual ? isOffScale || isPiledUp : isOffScale && gap >= width && counts[value] > 1);
    }
}
