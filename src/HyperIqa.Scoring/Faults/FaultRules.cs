namespace HyperIqa.Scoring.Faults;

/// <summary>Decides which of a model's <see cref="FaultOutputs"/> are bad enough to name.</summary>
internal static class FaultRules
{
    /// <summary>An image with a shorter side than this is <see cref="Fault.Small"/>.</summary>
    public const int SmallSide = 320;

    /// <summary>A photo is also looked at in full-size patches when scoring shrinks it by this much or more.</summary>
    public const double LargeShrink = 2;

    /// <summary>
    /// The network's outputs for a poor photo and for a good one, in deviations of the training scores.
    /// </summary>
    private const double PoorOutput = -1, GoodOutput = 0.5;

    /// <summary>
    /// A poor score needs an explanation, so it takes less to name a fault there than in a good photo.
    /// </summary>
    private const double PoorThreshold = 0.08, GoodThreshold = 0.35;

    /// <summary>A lesser fault is named only when it is at least this share of the worst.</summary>
    private const double LeastShare = 0.5;

    /// <summary>Patterns and drawings resemble corruption a little, so it takes this much, or a penalty.</summary>
    private const double CorruptedThreshold = 0.35;

    /// <summary>At full size most photos are a little soft, so it takes more to call one blurry.</summary>
    private static readonly (Fault Fault, double Threshold)[] FullSizeThresholds =
        [(Fault.Blurry, 0.5), (Fault.Noisy, 0.25), (Fault.Compressed, 0.3)];

    /// <param name="output">The network's, for the whole image.</param>
    /// <param name="severities">Of the whole image. Empty for a model that knows no faults.</param>
    /// <param name="fullSize">The mean of the severities of the full-size patches, or empty.</param>
    /// <param name="shortSide">Of the image as it came.</param>
    /// <param name="isPenalised">Whether damage has lowered the output, which a name must then explain.</param>
    /// <returns>The worst first.</returns>
    public static Fault[] Name(
        double output, float[] severities, float[] fullSize, int shortSide, bool isPenalised = false)
    {
        var goodness = Math.Clamp((output - PoorOutput) / (GoodOutput - PoorOutput), 0, 1);
        var threshold = Math.Max(
            double.Lerp(PoorThreshold, GoodThreshold, goodness), LeastShare * severities.DefaultIfEmpty().Max());
        if (isPenalised && output < GoodOutput)
            threshold = Math.Min(threshold, severities.Max());
        var seen = severities.Index()
            .Where(each => each.Item >= threshold)
            .Where(each => FaultOutputs.FaultAt(each.Index) != Fault.Corrupted || each.Item >= CorruptedThreshold
                || (isPenalised && each.Item == severities.Max()))
            .OrderByDescending(each => each.Item)
            .Select(each => FaultOutputs.FaultAt(each.Index));
        var hidden = FullSizeThresholds
            .Where(rule => fullSize.Length > 0 && fullSize[(int)rule.Fault] >= rule.Threshold)
            .OrderByDescending(rule => fullSize[(int)rule.Fault])
            .Select(rule => rule.Fault);
        Fault[] small = shortSide < SmallSide ? [Fault.Small] : [];
        return [.. seen.Union(hidden), .. small];
    }

    /// <summary>
    /// A fault's strength is its severity in the whole image or at full size, whichever is worse, brought between 0
    /// and 1. That of <see cref="Fault.Small"/> is the share of <see cref="SmallSide"/> that the image lacks.
    /// </summary>
    public static SortedDictionary<Fault, double> Strengths(float[] severities, float[] fullSize, int shortSide)
    {
        var strengths = new SortedDictionary<Fault, double>
        {
            [Fault.Small] = Math.Max(0, 1 - ((double)shortSide / SmallSide)),
        };
        foreach (var (output, severity) in severities.Index())
            strengths[FaultOutputs.FaultAt(output)] = SoftClamp(severity);
        foreach (var (fault, _) in fullSize.Length > 0 ? FullSizeThresholds : [])
            strengths[fault] = Math.Max(strengths[fault], SoftClamp(fullSize[(int)fault]));
        return strengths;
    }

    /// <summary>
    /// Holds a severity between 0 and 1, with rounded corners. A plain clamp would give every sharp photo of a burst
    /// the same 0, and so lose their order.
    /// </summary>
    private static double SoftClamp(double severity)
    {
        static double Softplus(double x) => Math.Max(x, 0) + (Math.Log(1 + Math.Exp(-Math.Abs(x) * 20)) / 20);
        return Math.Clamp(Softplus(severity) - Softplus(severity - 1), 0, 1);
    }
}
