using HyperIqa.Cli.Output.Pages;
using HyperIqa.Cli.Output.Scores;
using static System.FormattableString;

namespace HyperIqa.Cli.Predict;

/// <summary>The options that decide which images fail.</summary>
internal sealed record GateRules
{
    /// <summary>The worst score that passes.</summary>
    public double? FailUnder { get; init; }

    /// <summary>The names of the faults that fail.</summary>
    public IReadOnlyList<string> FailOn { get; init; } = [];

    /// <summary>Whether the user asked for every fault, which means those that the model knows.</summary>
    public bool FailsOnAny { get; init; }

    public string? Baseline { get; init; }

    public double? MaxDrop { get; init; }

    public bool HasRule => FailUnder is not null || FailOn.Count > 0 || MaxDrop is not null;
}

/// <summary>Judges each row. With a model where lower is better, the higher scores are the ones that fail.</summary>
internal sealed class QualityGate(GateRules rules, bool higherIsBetter = true, Baseline? baseline = null)
{
    /// <summary>Such as "under 40".</summary>
    public string Limit => Invariant($"{(higherIsBetter ? "under" : "over")} {rules.FailUnder}");

    /// <summary>Such as "a score under 40, or the fault blurry". Null if nothing fails.</summary>
    public string? Description
    {
        get
        {
            string?[] parts =
            [
                rules.FailUnder is null ? null : $"a score {Limit}",
                rules.FailOn.Count == 0 ? null : $"the fault {string.Join(" or ", rules.FailOn)}",
                rules.MaxDrop is null ? null : Invariant($"a score more than {rules.MaxDrop} worse than its baseline"),
            ];
            return rules.HasRule ? string.Join(", or ", parts.OfType<string>()) : null;
        }
    }

    public Verdict Judge(Prediction row)
    {
        var before = baseline?.Find(row);
        if (row.Score is not { } score)
            return new Verdict(row);
        var slack = baseline?.Tolerance + baseline?.Rounding;
        var drop = higherIsBetter ? before?.Score - score : score - before?.Score;
        var isNoWorse = drop <= slack;

        // A score that is past the limit, and no worse than before, was past it before too.
        var isPoor = higherIsBetter ? score < rules.FailUnder : score > rules.FailUnder;
        var forbidden = row.Faults.Where(rules.FailOn.Contains).ToList();
        var unexcused = isNoWorse ? forbidden.FindAll(fault => !before!.Faults.Contains(fault)) : forbidden;

        var reasons = new List<string>();
        if (isPoor && !isNoWorse)
            reasons.Add(Invariant($"the score {score:0.####} is {Limit}"));
        if (unexcused.Count > 0)
            reasons.Add($"it is {string.Join(" and ", unexcused)}");
        if (drop > rules.MaxDrop + slack || (drop > slack && reasons.Count > 0))
            reasons.Add(Invariant($"it is {drop:0.####} worse than its baseline of {before!.Score:0.####}"));
        return new Verdict(row)
        {
            Reasons = reasons,
            IsExcused = reasons.Count == 0 && (isPoor || forbidden.Count > 0),
            BaselineScore = before?.Score,
        };
    }

    /// <summary>Whether an image under <c>--min-size</c> is in the baseline, and may have been larger there.</summary>
    public bool MayHaveShrunk(SmallImage image, int minSize) =>
        baseline?.Take(image.Job.Input.Path) is { Score: not null } before && !(ShortSide(before) < minSize);

    /// <summary>Judges an image that <see cref="MayHaveShrunk"/>.</summary>
    /// <returns>Null if it was small before. Where the baseline has no sizes, an unchanged score shows that.</returns>
    public Verdict? JudgeSmall(Prediction row, SmallImage image, int minSize)
    {
        if (baseline!.Find(row) is not { } before)
            return new Verdict(row);
        var hasSize = ShortSide(before) is not null;
        if (!hasSize && Math.Abs(before.Score!.Value - row.Score!.Value) <= baseline.Tolerance)
            return null;
        var change = hasSize
            ? $"was {before.Size?.Width}×{before.Size?.Height} in the baseline"
            : "has changed since the baseline. If it was always small, make the baseline again";
        return new Verdict(row)
        {
            Reasons = [$"it is too small: {image.Width}×{image.Height} is under --min-size {minSize}, and it {change}"],
            BaselineScore = before.Score,
        };
    }

    private static int? ShortSide(Prediction row) =>
        row.Size is { } size ? Math.Min(size.Width, size.Height) : null;
}
