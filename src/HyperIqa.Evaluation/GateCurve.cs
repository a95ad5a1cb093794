namespace HyperIqa.Evaluation;

/// <summary>What a gate does that fails every score worse than its limit.</summary>
/// <param name="Caught">The rejects that fail.</param>
/// <param name="FalseRejections">The keepers that fail.</param>
internal sealed record GateOutcome(double Limit, Proportion Caught, Proportion FalseRejections);

/// <summary>What each limit does to the scores of some images to keep, and of some to reject.</summary>
internal sealed class GateCurve
{
    private const int MostDecimals = 15;

    private readonly int sign;

    // Times the sign, so that higher is better, and sorted.
    private readonly double[] keep;
    private readonly double[] reject;

    public GateCurve(double[] keep, double[] reject, bool higherIsBetter)
    {
        sign = higherIsBetter ? 1 : -1;
        this.keep = [.. keep.Select(score => sign * score).Order()];
        this.reject = [.. reject.Select(score => sign * score).Order()];
        Area = RocArea.Of(this.keep, this.reject);
    }

    public RocArea Area { get; }

    public GateOutcome At(double limit) => new(limit, Failing(reject, limit), Failing(keep, limit));

    /// <summary>
    /// The strictest limit whose one-sided 95 % bound on false rejections is within the share. If k keepers may fail,
    /// it is the score of the next one, whatever the scores' distribution.
    /// </summary>
    /// <param name="decimals">It is rounded leniently to this many, or more if that would pass an image.</param>
    /// <returns>Null with too few keepers, or unless they score better than the rejects beyond chance.</returns>
    public GateOutcome? Recommend(double maxFalseRejections, int decimals)
    {
        if (Area.Interval.Low <= 0.5 || Proportion.MostWithin(maxFalseRejections, keep.Length) is not { } allowed)
            return null;
        var exact = At(sign * keep[allowed]);
        return Enumerable.Range(decimals, MostDecimals - decimals)
            .Select(count => Math.Round((decimal)keep[allowed], count, MidpointRounding.ToNegativeInfinity))
            .Select(eased => At((double)(sign * eased) + 0.0))
            .FirstOrDefault(outcome => outcome with { Limit = exact.Limit } == exact, exact);
    }

    private Proportion Failing(double[] scores, double limit) =>
        new(scores.Count(score => score < sign * limit), scores.Length);
}
