using System.Collections.ObjectModel;

namespace HyperIqa.Cli.Output.Scores;

/// <summary>One row of the output: a path with its score, or with the reason that it has none.</summary>
/// <param name="Deviation">How unsure the model is of the score, if it says.</param>
internal sealed record Prediction(string Path, double? Score, string? Error = null, double? Deviation = null)
{
    /// <summary>Of the models after the first, by column. Null where one cannot use the image.</summary>
    public IReadOnlyDictionary<string, double?> OtherScores { get; init; } = ReadOnlyDictionary<string, double?>.Empty;

    /// <summary>Null unless faults were looked for.</summary>
    public Explanation? Explanation { get; init; }

    public IReadOnlyList<string> Faults => Explanation?.Faults ?? [];

    /// <summary>To the digits that a file keeps, so that a resumed row equals a new one.</summary>
    public static double Round(double score) => Math.Round(score, 6);
}

/// <summary>What <c>--explain</c> adds to a row.</summary>
/// <param name="Faults">Their names, with the worst first.</param>
/// <param name="Width">Of the upright image, before any shrinking.</param>
internal sealed record Explanation(IReadOnlyList<string> Faults, int Width, int Height)
{
    private static readonly char[] Punctuation = [.. " \u00A0,;[]\"\r\n\t"];

    /// <summary>The names in a cell of any format: <c>a b</c>, <c>a,b</c>, a JSON list, or <c>-</c> for none.</summary>
    public static string[] SplitFaults(string cell) =>
        cell == "-" ? [] : cell.Split(Punctuation, StringSplitOptions.RemoveEmptyEntries);

    public bool Equals(Explanation? other) =>
        other is not null && Width == other.Width && Height == other.Height && Faults.SequenceEqual(other.Faults);

    public override int GetHashCode() => HashCode.Combine(Width, Height, Faults.Count);
}
