using System.Globalization;
using System.Text.RegularExpressions;

namespace HyperIqa.Data.Tables;

/// <summary>Columns that each say how many people, or what share of them, gave one grade.</summary>
internal static partial class VoteCounts
{
    public const string Flag = "--count-columns";

    /// <summary>The grades that the headings name, or else 1, 2, 3 and so on.</summary>
    public static double[] Grades(IReadOnlyList<string> headings) =>
        Named(headings) ?? [.. Enumerable.Range(1, headings.Count).Select(grade => (double)grade)];

    /// <returns>Null unless each heading names a grade of its own, as "vote_4", "4 stars" and "Good" do.</returns>
    public static double[]? Named(IReadOnlyList<string> headings)
    {
        double[] grades = [.. headings.Select(Grade).OfType<double>().Distinct()];
        return grades.Length == headings.Count ? grades : null;
    }

    /// <summary>Whether each image's numbers are whole and not negative, or are shares of 1 or of 100.</summary>
    /// <param name="rows">[images][columns], without the empty cells.</param>
    public static bool CouldBe(IReadOnlyList<double[]> rows) =>
        Most(rows, row => row.All(count => count >= 0)
            && (row.All(double.IsInteger) || Math.Abs(row.Sum() - 1) < 0.03 || Math.Abs(row.Sum() - 100) < 3));

    /// <summary>Whether the images have one total, or as many zeros as raters seldom give.</summary>
    public static bool AreLikely(IReadOnlyList<double[]> rows)
    {
        if (rows.Count < 2 || !CouldBe(rows))
            return false;
        var total = rows.Select(row => row.Sum()).Order().ElementAt(rows.Count / 2);
        return rows.Count > 2 && Most(rows, row => Math.Abs(row.Sum() - total) <= 0.03 * total)
            || 5 * rows.Sum(row => row.Count(count => count == 0)) >= rows.Sum(row => row.Length);
    }

    // One mistyped cell, or a row of means, must not decide how a table is read.
    private static bool Most(IReadOnlyList<double[]> rows, Func<double[], bool> fits) =>
        4 * rows.Count(fits) >= 3 * rows.Count;

    private static double? Grade(string heading) => Number().Matches(heading) is [var only]
        ? double.Parse(only.Value.Replace(',', '.').Replace('\u2212', '-'), CultureInfo.InvariantCulture)
        : Headings.Grade(heading);

    /// <summary>The hyphen of "vote-1" is no minus sign.</summary>
    [GeneratedRegex(@"((?<!\p{L})[-\u2212])?[0-9]{1,9}([.,][0-9]{1,9})?")]
    private static partial Regex Number();
}
