using System.Globalization;
using System.Text.RegularExpressions;

namespace HyperIqa.Data.Tables;

/// <summary>Reads numbers with a decimal point or comma. Only "1,234" and "1.234" need the other cells.</summary>
internal sealed partial class NumberColumn
{
    // Squares of anything larger lose the other scores in a float's rounding.
    private const double Largest = 1e12;

    private readonly bool hasCommas;
    private readonly bool hasPoints;
    private readonly char? separator;

    public NumberColumn(IEnumerable<Cell> cells, char? separator)
    {
        var marks = cells.Where(cell => cell.Number is null && !EitherWay().IsMatch(cell.Text) && IsNumber(cell))
            .Select(cell => cell.Text.LastOrDefault(character => character is '.' or ','))
            .ToHashSet();
        (hasCommas, hasPoints, this.separator) = (marks.Contains(','), marks.Contains('.'), separator);
    }

    public static bool IsNumber(Cell cell) => Parse(cell) is not null;

    /// <returns>Null, or what is wrong with the cell as the end of a sentence about it.</returns>
    public string? Read(Cell cell, out double value)
    {
        value = Parse(cell) ?? double.NaN;
        if (cell.IsEmpty)
            return separator is null ? "is empty, or a formula without a value" : "is empty";
        if (!double.IsFinite(value))
            return $"{Wording.Quote(cell.Text)} is not a number";
        if (Math.Abs(value) > Largest)
            return $"{Wording.Quote(cell.Text)} is beyond the limit of 1e12";
        if (cell.Number is not null || !EitherWay().IsMatch(cell.Text))
            return null;

        var isDecimal = cell.Text.Contains(',')
            ? !hasPoints && (hasCommas || separator == ';')
            : hasPoints || !hasCommas;
        var (fraction, whole) = (cell.Text.Replace(',', '.'), cell.Text.Replace(",", "").Replace(".", ""));
        return isDecimal ? null : $"{Wording.Quote(cell.Text)} could be {fraction}0 or {whole}: write one of those";
    }

    /// <summary>Takes "1,234" for a decimal, so it serves only to tell what a column holds.</summary>
    public static double? Parse(Cell cell)
    {
        if (cell.Number is not null || cell.Text.Length is 0 or > 64)
            return cell.Number;
        var text = cell.Text.Replace('\u2212', '-');
        if (Plain(text) is { } plain)
            return plain;
        var grouped = Grouped().Match(text);
        return grouped.Success ? Plain(text.Replace(grouped.Groups["gap"].Value, "")) : null;
    }

    private static double? Plain(string text) =>
        double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
        && double.IsFinite(value) ? value : null;

    [GeneratedRegex(@"^[-+\u2212]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex EitherWay();

    [GeneratedRegex(
        @"^[-+]?[1-9][0-9]{0,2}(?<gap>[., '\u2019\u00A0\u202F])[0-9]{3}(\k<gap>[0-9]{3})*((?!\k<gap>)[.,][0-9]+)?$")]
    private static partial Regex Grouped();
}
