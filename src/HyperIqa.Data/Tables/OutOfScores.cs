using System.Globalization;
using System.Text.RegularExpressions;

namespace HyperIqa.Data.Tables;

/// <summary>Scores that are written with the top of their scale: "4/5", or "4 out of 5".</summary>
internal static partial class OutOfScores
{
    /// <summary>The sheet with each such cell as a number.</summary>
    public static Sheet ReadAll(Sheet sheet) => sheet with
    {
        Rows =
        [
            .. sheet.Rows.Select(row => row.Cells.Any(IsOne) ? row with { Cells = [.. row.Cells.Select(Read)] } : row),
        ],
    };

    public static bool IsOne(Cell cell) => Read(cell).OutOf is not null;

    /// <summary>The top that most of the numbers name, or null if most name none.</summary>
    public static int? UsualTop(IEnumerable<Cell> cells) =>
        cells.Where(NumberColumn.IsNumber).CountBy(cell => cell.OutOf ?? 0).DefaultIfEmpty()
            .MaxBy(count => count.Value).Key is > 0 and var top
            ? top
            : null;

    /// <summary>Among plain numbers, "3/4" may mean "between 3 and 4". Among fifths, 8/10 may be 8 or 4.</summary>
    /// <returns>Null, or what is wrong with the cell as the end of a sentence about it.</returns>
    public static string? Fault(Cell cell, int? usualTop) => cell.OutOf == usualTop
        ? null
        : $"{Wording.Quote(cell.Text)} is not written like the others, which are "
            + (usualTop is null ? "plain numbers" : $"out of {usualTop}");

    private static Cell Read(Cell cell)
    {
        if (cell.Number is not null || Pattern().Match(cell.Text) is not { Success: true } match)
            return cell;
        var score = double.Parse(match.Groups["score"].Value.Replace(',', '.'), CultureInfo.InvariantCulture);
        var top = int.Parse(match.Groups["top"].Value, CultureInfo.InvariantCulture);
        return score <= top ? cell with { Number = score, OutOf = top } : cell;
    }

    [GeneratedRegex(
        @"^(?<score>[0-9]{1,3}([.,][0-9]{1,17})?)\s*(/|of|out of)\s*(?<top>[1-9][0-9]{0,2})(\s*stars)?$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Pattern();
}
