using System.Globalization;

namespace HyperIqa.Cli.Output.Pages;

/// <summary>Numbers as sentences give them.</summary>
internal static class Numerals
{
    /// <summary>Two decimals, or as many as show two digits of <paramref name="size"/>.</summary>
    public static int DecimalsFor(double size) =>
        size > 0 ? (int)Math.Clamp(1 - Math.Floor(Math.Log10(size)), 2, 8) : 2;

    public static string Fixed(double value, int decimals) =>
        value.ToString($"F{decimals}", CultureInfo.InvariantCulture);

    public static string Signed(double value, int decimals) => (value > 0 ? "+" : "") + Fixed(value, decimals);

    /// <summary>Such as "4.7 %". A share that is neither none nor all is never rounded to one of those.</summary>
    public static string Percent(double share)
    {
        var decimals = share is 0 or 1 ? 0 : DecimalsFor(100 * Math.Min(share, 1 - share)) - 1;
        return $"{Math.Round(100 * share, decimals).ToString("0.#######", CultureInfo.InvariantCulture)} %";
    }
}
