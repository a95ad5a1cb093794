using HyperIqa.Cli.Output.Scores;

namespace HyperIqa.Cli.Output.Pages;

/// <summary>A row, and what the quality gate made of it.</summary>
internal sealed record Verdict(Prediction Row)
{
    /// <summary>Whether there is a gate.</summary>
    public bool IsJudged { get; init; }

    /// <summary>Each rule that the image breaks, as a clause such as "the score 12 is under 40".</summary>
    public IReadOnlyList<string> Reasons { get; init; } = [];

    /// <summary>Whether it passes only because it failed in the baseline too, and is no worse.</summary>
    public bool IsExcused { get; init; }

    public double? BaselineScore { get; init; }

    public bool Fails => Reasons.Count > 0;

    /// <summary>The reasons in one line, and the faults unless those name them all. Null unless it fails.</summary>
    public string? Failure
    {
        get
        {
            var reasons = string.Join("; ", Reasons);
            return !Fails ? null
                : Row.Faults.All(reasons.Contains) ? reasons
                : $"{reasons}. Faults: {string.Join(", ", Row.Faults)}";
        }
    }
}

/// <summary>What a report says of a prediction as a whole.</summary>
/// <param name="ScoredWith">Such as "the built-in model at size 384".</param>
/// <param name="Rule">What fails, such as "a score under 40". Null without a gate.</param>
internal sealed record RunDescription(string ScoredWith, bool HigherIsBetter, string? Rule)
{
    /// <summary>Whole sentences, such as what was passed over.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Null without a gate.</summary>
    public GateCounts? Counts { get; init; }

    /// <summary>Why the gate could not do its check, if it could not. It may hold users' text.</summary>
    public string? GateError { get; init; }

    /// <summary>Those with a score, with the worst first.</summary>
    public IEnumerable<T> WorstFirst<T>(IEnumerable<T> items, Func<T, Verdict> verdict) => items
        .Where(item => verdict(item).Row.Score is not null)
        .OrderBy(item => HigherIsBetter ? verdict(item).Row.Score : -verdict(item).Row.Score);
}
