using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace HyperIqa.Evaluation;

/// <summary>The area under the ROC curve: how often a good item scores over a bad one. A tie counts half.</summary>
/// <param name="Interval">At 95 %.</param>
internal sealed record RocArea(double Value, Interval Interval)
{
    /// <summary>
    /// The interval is a score interval: every true area from which the measured one is within 1.96 standard errors.
    /// So it keeps a width where a few items part perfectly, and it excludes 0.5 just where the normal form of the
    /// Mann-Whitney test finds a difference.
    /// </summary>
    public static RocArea Of(double[] good, double[] bad)
    {
        if (good.Length == 0 || bad.Length == 0)
            throw new UndefinedStatisticException("the area under the ROC curve needs items of both kinds");
        var rankSum = new Ranking([.. good, .. bad]).Ranks().Take(good.Length).Sum();
        var area = ((rankSum / good.Length) - ((good.Length + 1) / 2.0)) / bad.Length;
        return new(area, new(Low(area, good.Length, bad.Length), 1 - Low(1 - area, good.Length, bad.Length)));
    }

    private static double Low(double measured, double good, double bad)
    {
        const double Accuracy = 1e-12;
        var z = Normal.InvCDF(0, 1, 0.975);

        // Hanley and McNeil's variance, with the mean of the two counts for each, which makes it symmetric.
        double Variance(double area) => area * (1 - area) / (good * bad)
            * (1 + ((((good + bad) / 2) - 1) * (((1 - area) / (2 - area)) + (area / (1 + area)))));

        // A measured area of 1 is a root itself, so the search stops short of it.
        return measured < Accuracy ? 0 : Brent.FindRoot(
            area => measured - area - (z * Math.Sqrt(Variance(area))), 0, Math.Min(measured, 1 - Accuracy), Accuracy);
    }
}
