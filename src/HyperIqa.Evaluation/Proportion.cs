using MathNet.Numerics.Distributions;

namespace HyperIqa.Evaluation;

/// <summary>A count among independent trials, with Clopper and Pearson's exact bounds on its true share.</summary>
internal sealed record Proportion(int Count, int Trials)
{
    private const double Risk = 0.05;

    public double Share => (double)Count / Trials;

    /// <summary>One-sided, at 95 %.</summary>
    public double UpperBound => High(Risk);

    /// <summary>Two-sided, at 95 %.</summary>
    public Interval Interval => new(1 - new Proportion(Trials - Count, Trials).High(Risk / 2), High(Risk / 2));

    /// <summary>The fewest trials with which a count of 0 has an <see cref="UpperBound"/> within this share.</summary>
    public static long TrialsNeeded(double share) => (long)Math.Ceiling(Math.Log(Risk) / Math.Log(1 - share));

    /// <summary>The greatest count whose <see cref="UpperBound"/> is within the share. Null if not even 0 is.</summary>
    /// <param name="share">Between 0 and 1.</param>
    public static int? MostWithin(double share, int trials)
    {
        if (trials < TrialsNeeded(share))
            return null;
        var (within, beyond) = (0, trials);
        while (beyond - within > 1)
        {
            var middle = (within + beyond) / 2;
            if (new Proportion(middle, trials).UpperBound <= share)
                within = middle;
            else
                beyond = middle;
        }
        return within;
    }

    private double High(double risk) => Count == Trials ? 1 : Beta.InvCDF(Count + 1, Trials - Count, 1 - risk);
}
