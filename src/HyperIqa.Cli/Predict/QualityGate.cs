using HyperIqa.Cli.Output.Pages;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Scoring.Backbones.Vit;
using HyperIqa.Scoring.Faults;
using static System.FormattableString;

namespace HyperIqa.Cli.Predict;

/// <summary>The options that decide which images fail.</summary>
internal sealed record GateRules
{
    /// <summary>The worst score that passes.</summary>
    public double? FailUnder { get; init; }

    /// <summary>In place of <see cref="FailUnder"/>: how many in a hundred of the scored images fail.</summary>
    public decimal? WorstPercent { get; init; }

    /// <summary>The names of the faults that fail.</summary>
    public IReadOnlyList<string> FailOn { get; init; } = [];

    /// <summary>Whether the user asked for every fault, which means those that the model knows.</summary>
    public bool FailsOnAny { get; init; }

    public bool FailsOnDuplicates { get; init; }

    public string? Baseline { get; init; }

    public double? MaxDrop { get; init; }

    public bool AllowsReshaping { get; init; }

    /// <summary>Whether an image can fail without a baseline.</summary>
    public bool HasLimit => FailUnder is not null || WorstPercent is not null || FailOn.Count > 0 || FailsOnDuplicates;

    public bool HasRule => HasLimit || MaxDrop is not null;

    public bool ChecksShapes => MaxDrop is not null && !AllowsReshaping;
}

/// <summary>Judges each row. With a model where lower is better, the higher scores are the ones that fail.</summary>
internal sealed class QualityGate(GateRules rules, bool higherIsBetter = true, Baseline? baseline = null)
{
    /// <summary>Whether the model can tell a picture that is broken up from one that only its decoder minds.</summary>
    public bool KnowsCorruption { get; init; } = true;

    public DetailView Screen { get; init; } = new(TileSide: 0);

    /// <summary>Such as "under 40".</summary>
    public string Limit => rules.WorstPercent is { } percent
        ? Invariant($"in the worst {percent}%")
        : Invariant($"{(higherIsBetter ? "under" : "over")} {rules.FailUnder}");

    /// <summary>Such as "a score under 40, or the fault blurry". Null if nothing fails.</summary>
    public string? Description
    {
        get
        {
            string?[] parts =
            [
                rules is { FailUnder: null, WorstPercent: null } ? null : $"a score {Limit}",
                rules.FailOn.Count == 0 ? null : $"the fault {string.Join(" or ", rules.FailOn)}",
                rules.FailsOnDuplicates ? "a better copy among the images" : null,
                rules.MaxDrop is null ? null : Invariant($"a score more than {rules.MaxDrop} worse than its baseline"),
            ];
            return rules.HasRule ? string.Join(", or ", parts.OfType<string>()) : null;
        }
    }

    /// <summary>Throws if the model could never find a fault that the rules name.</summary>
    public static QualityGate For(GateRules rules, PredictModel model, Baseline? baseline = null)
    {
        model.RequireFaults(rules.FailsOnAny && model.Traits.KnowsFaults ? [] : rules.FailOn, "--fail-on");
        return new QualityGate(rules, model.Scale.HigherIsBetter, baseline)
        {
            KnowsCorruption = model.KnowsCorruption,
            Screen = model.Screen,
        };
    }

    /// <summary>Why a file that its decoder complained of fails, under a model that does not know corruption.</summary>
    public static string Unjudgeable(Prediction row) =>
        $"this model cannot tell whether it is {FaultNames.Of(Fault.Corrupted)}, and its decoder warns: "
        + row.Warnings[0].TrimEnd('.');

    public Verdict Judge(Prediction row) => Judge(row, isAmongWorst: false);

    /// <param name="isAmongWorst">Whether it is in the share of <see cref="GateRules.WorstPercent"/>.</param>
    public Verdict Judge(Prediction row, bool isAmongWorst)
    {
        var before = baseline?.Find(row);
        if (row.Score is not { } score || !rules.HasRule)
            return new Verdict(row) { IsJudged = rules.HasRule };
        var slack = baseline?.Tolerance + baseline?.Rounding;
        var drop = higherIsBetter ? before?.Score - score : score - before?.Score;
        var isNoWorse = drop <= slack;

        // A score that is past the limit, and no worse than before, was past it before too.
        var isPoor = isAmongWorst || (higherIsBetter ? score < rules.FailUnder : score > rules.FailUnder);
        var isDoubtful = row.Warnings.Count > 0 && !KnowsCorruption;
        var forbidden = row.Faults.Where(rules.FailOn.Contains).ToList();

        // A large photo with its old score has no new fault, though its baseline may never have looked at 100 %.
        var isUnchanged = isNoWorse && -drop <= slack && row.HidesDetail(Screen);
        var unexcused = isNoWorse
            ? forbidden.FindAll(fault => !isUnchanged && !before!.Faults.Contains(fault))
            : forbidden;

        var place = row.Place is null ? "" : $", at {row.Place},";
        var reasons = new List<string>();
        if (isPoor && !isNoWorse)
            reasons.Add(Invariant($"the score {score:0.####}{place} is {Limit}"));
        if (unexcused.Count > 0)
            reasons.Add($"it is {string.Join(" and ", unexcused)}");
        if (drop > rules.MaxDrop + slack || (drop > slack && reasons.Count > 0))
            reasons.Add(Invariant($"it is{place} {drop:0.####} worse than its baseline of {before!.Score:0.####}"));
        if (rules.ChecksShapes && Reshaping.Between(before, row) is { } change)
            reasons.Add($"{change}, which takes {Reshaping.Flag}");
        if (isDoubtful && !(isNoWorse && before!.Warnings.Count > 0))
            reasons.Add(Unjudgeable(row));
        if (rules.FailsOnDuplicates && row.DuplicateOf is not null)
            reasons.Add($"it is a duplicate of {row.DuplicateOf}");
        return new Verdict(row)
        {
            IsJudged = true,
            Reasons = reasons,
            IsExcused = reasons.Count == 0 && (isPoor || isDoubtful || forbidden.Count > 0),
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
            return new Verdict(row) { IsJudged = true };
        var hasSize = ShortSide(before) is not null;
        if (!hasSize && Math.Abs(before.Score!.Value - row.Score!.Value) <= baseline.Tolerance)
            return null;
        var change = hasSize
            ? $"was {before.Size?.Width}×{before.Size?.Height} in the baseline"
            : "has changed since the baseline. If it was always small, make the baseline again";
        return new Verdict(row)
        {
            IsJudged = true,
            Reasons =
                [$"it is too small: {image.Width}×{image.Height} is under --min-size {minSize}, and it {change}"],
            BaselineScore = before.Score,
        };
    }

    private static int? ShortSide(Prediction row) =>
        row.Size is { } size ? Math.Min(size.Width, size.Height) : null;
}
