using System.Text.Json.Nodes;
using HyperIqa.Cli.Output.Pages;
using HyperIqa.Data.Tables;
using HyperIqa.Evaluation;
using static System.FormattableString;
using static HyperIqa.Cli.Output.Pages.Numerals;

namespace HyperIqa.Cli.Limit;

internal sealed record NamedScore(string Path, double Score);

/// <summary>Which limit a gate should use, to part the images to keep from those to reject.</summary>
internal sealed class LimitResult
{
    private readonly GateCurve curve;
    private readonly double maxFalseRejections;

    /// <param name="keep">At least one.</param>
    /// <param name="reject">At least one.</param>
    public LimitResult(
        IEnumerable<NamedScore> keep, IEnumerable<NamedScore> reject, bool higherIsBetter, double maxFalseRejections)
    {
        this.maxFalseRejections = maxFalseRejections;
        HigherIsBetter = higherIsBetter;
        Keep = [.. keep.OrderBy(image => higherIsBetter ? image.Score : -image.Score)];
        Reject = [.. reject.OrderBy(image => higherIsBetter ? -image.Score : image.Score)];
        double[] keepScores = [.. Keep.Select(image => image.Score)];
        double[] rejectScores = [.. Reject.Select(image => image.Score)];
        curve = new GateCurve(keepScores, rejectScores, higherIsBetter);
        Bins = Histogram.Of([.. keepScores, .. rejectScores], narrowestRange: 0.0001);
        Decimals = DecimalsFor(Bins.Width / 5);
        Chosen = curve.Recommend(maxFalseRejections, Decimals);
        Limits = [.. RoundLimits()];
    }

    /// <summary>The options that a gate must repeat, for the limit to hold.</summary>
    public IReadOnlyList<string> ModelOptions { get; init; } = [];

    public bool HigherIsBetter { get; }

    /// <summary>The worst first.</summary>
    public IReadOnlyList<NamedScore> Keep { get; }

    /// <summary>The best first.</summary>
    public IReadOnlyList<NamedScore> Reject { get; }

    /// <summary>Of both kinds of image together.</summary>
    public Histogram Bins { get; }

    /// <summary>How many a score is shown with.</summary>
    public int Decimals { get; }

    /// <summary>Null where no limit can be recommended.</summary>
    public GateOutcome? Chosen { get; }

    /// <summary>Round limits and the chosen one, from the most lenient.</summary>
    public IReadOnlyList<GateOutcome> Limits { get; }

    public IReadOnlyList<NamedScore> WronglyRejected => [.. Keep.Take(Chosen?.FalseRejections.Count ?? 0)];

    public IReadOnlyList<NamedScore> Missed =>
        [.. Reject.Take(Chosen is null ? 0 : Reject.Count - Chosen.Caught.Count)];

    public string Answer => Chosen is null ? $"No limit is recommended. {string.Join(' ', Obstacles())}" :
        Invariant($"Use --fail-under {Chosen.Limit}")
        + (ModelOptions.Count == 0 ? "" : $", with the same {string.Join(" and ", ModelOptions)}")
        + (HigherIsBetter ? ". " : ". Lower is better here, so it fails the scores over that. ")
        + $"It catches {Chosen.Caught.Count} of {Wording.Count(Reject.Count, "reject")} "
        + $"({Percent(Chosen.Caught.Share)}, 95 % interval {Percent(Chosen.Caught.Interval.Low)} to "
        + $"{Percent(Chosen.Caught.Interval.High)}), and wrongly rejects {Chosen.FalseRejections.Count} of "
        + $"{Wording.Count(Keep.Count, "keeper")} (at most {Percent(Chosen.FalseRejections.UpperBound)} of images "
        + "like them, with 95 % confidence).";

    public string Separation => Invariant(
        $"The area under the ROC curve is {curve.Area.Value:0.000} (95 % interval {curve.Area.Interval.Low:0.000} to ")
        + Invariant($"{curve.Area.Interval.High:0.000}), where 0.5 is chance and 1 is perfect.");

    public string? Warning => Chosen is { Caught.Share: < 0.5 }
        ? "this limit lets most rejects pass. Allow more with --max-false-rejections, or teach a model your labels "
            + "with biqa train."
        : null;

    public static string[] Headings => ["limit", "rejects caught", "keepers rejected", "95 % bound"];

    /// <summary>What stands under <see cref="Headings"/>.</summary>
    public static string[] Cells(GateOutcome outcome) =>
    [
        Invariant($"{outcome.Limit}"),
        $"{outcome.Caught.Count} ({Percent(outcome.Caught.Share)})",
        $"{outcome.FalseRejections.Count} ({Percent(outcome.FalseRejections.Share)})",
        Percent(outcome.FalseRejections.UpperBound),
    ];

    public JsonObject Row(GateOutcome outcome) => new()
    {
        ["limit"] = outcome.Limit,
        ["caught"] = outcome.Caught.Count,
        ["catch_rate"] = outcome.Caught.Share,
        ["false_rejections"] = outcome.FalseRejections.Count,
        ["false_rejection_rate"] = outcome.FalseRejections.Share,
        ["false_rejection_rate_high"] = outcome.FalseRejections.UpperBound,
        ["recommended"] = outcome == Chosen,
    };

    public JsonObject ToJson() => new()
    {
        ["limit"] = Chosen?.Limit,
        ["higher_is_better"] = HigherIsBetter,
        ["keep"] = Keep.Count,
        ["reject"] = Reject.Count,
        ["keep_needed"] = Proportion.TrialsNeeded(maxFalseRejections),
        ["catch_rate"] = Chosen?.Caught.Share,
        ["catch_rate_low"] = Chosen?.Caught.Interval.Low,
        ["catch_rate_high"] = Chosen?.Caught.Interval.High,
        ["false_rejection_rate"] = Chosen?.FalseRejections.Share,
        ["false_rejection_rate_high"] = Chosen?.FalseRejections.UpperBound,
        ["auc"] = curve.Area.Value,
        ["auc_low"] = curve.Area.Interval.Low,
        ["auc_high"] = curve.Area.Interval.High,
        ["limits"] = new JsonArray([.. Limits.Select(Row)]),
        ["misjudged"] = new JsonArray([.. ToJson("keep", WronglyRejected), .. ToJson("reject", Missed)]),
    };

    /// <summary>Why no limit is recommended, as sentences.</summary>
    public IEnumerable<string> Obstacles()
    {
        if (curve.Area.Interval.High < 0.5)
        {
            yield return "The rejects score better than the keepers. Check that the two are not swapped, and which "
                + "way the scores run. If both are right, teach a model your labels with biqa train.";
        }
        else if (curve.Area.Interval.Low <= 0.5)
        {
            yield return "These scores do not tell the keepers from the rejects better than chance. Add images, or "
                + "teach a model your labels with biqa train.";
        }
        if (Proportion.TrialsNeeded(maxFalseRejections) is var needed && Keep.Count < needed)
        {
            var possible = Math.Ceiling(100 * new Proportion(0, Keep.Count).UpperBound) / 100;
            yield return $"To hold false rejections to {Percent(maxFalseRejections)} takes at least {needed} keepers, "
                + Invariant($"and you have {Keep.Count}. Add {needed - Keep.Count} more, ")
                + Invariant($"or pass --max-false-rejections {possible}.");
        }
    }

    private static IEnumerable<JsonObject> ToJson(string label, IEnumerable<NamedScore> images) =>
        images.Select(image => new JsonObject { ["path"] = image.Path, ["label"] = label, ["score"] = image.Score });

    /// <summary>The histogram's edges, less those that add nothing to a more lenient one.</summary>
    private IEnumerable<GateOutcome> RoundLimits()
    {
        var edges = Enumerable.Range(0, Bins.Counts.Length + 1).Select(Bins.Edge);
        var useful = (HigherIsBetter ? edges : edges.Reverse()).Select(curve.At)
            .Where(outcome => outcome.Caught.Count > 0)
            .DistinctBy(outcome => outcome.Caught.Count);
        return (Chosen is null ? useful : useful.Union([Chosen]))
            .OrderBy(outcome => HigherIsBetter ? outcome.Limit : -outcome.Limit);
    }
}
