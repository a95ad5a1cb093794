using System.Collections.ObjectModel;

namespace HyperIqa.Cli.Output.Scores;

/// <summary>One row of the output: a path with its score, or with the reason that it has none.</summary>
/// <param name="Deviation">How unsure the model is of the score, if it says.</param>
internal sealed record Prediction(string Path, double? Score, string? Error = null, double? Deviation = null)
{
    private readonly IReadOnlyList<string>? faults;

    /// <summary>The scores of the models after the first, by column. Null where one cannot use the image.</summary>
    public IReadOnlyDictionary<string, double?> OtherScores { get; init; } = ReadOnlyDictionary<string, double?>.Empty;

    /// <summary>The size of the upright image before any shrinking, if it is known.</summary>
    public (int Width, int Height)? Size { get; init; }

    /// <summary>The names of its faults, with the worst first.</summary>
    public IReadOnlyList<string> Faults { get => faults ?? []; init => faults = value; }

    /// <summary>Whether faults were looked for, even if none was found.</summary>
    public bool IsExplained => faults is not null;

    /// <summary>Keeps the digits that a file keeps, so that a resumed row equals a new one.</summary>
    public static double Round(double score) => Math.Round(score, 6);
}
