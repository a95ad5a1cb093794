using static System.FormattableString;

namespace HyperIqa.Cli.Predicting;

/// <summary>
/// Fails the images whose quality is under a limit: with a model where lower is better, the higher scores.
/// </summary>
/// <param name="Limit">The worst score that passes.</param>
internal sealed record QualityGate(double Limit, bool HigherIsBetter = true)
{
    /// <summary>Such as "under 40".</summary>
    public string Wording => Invariant($"{(HigherIsBetter ? "under" : "over")} {Limit}");

    public bool Fails(double? score) => HigherIsBetter ? score < Limit : score > Limit;

    /// <summary>Why the image fails, or null if it passes or has no score.</summary>
    public string? Fault(Prediction row) =>
        Fails(row.Score) ? Invariant($"the score {row.Score:0.####} is {Wording}") : null;
}
