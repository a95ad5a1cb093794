namespace HyperIqa.Evaluation;

/// <summary>A 95% confidence interval.</summary>
internal sealed record Interval(double Low, double High);

/// <summary>
/// Confidence intervals on one test set, from computing a statistic again on other selections of its rows. Whole groups
/// are selected, since the distortions of one reference do not vary independently.
/// </summary>
internal abstract class Resampling
{
    public const int MinimumGroups = 5;

    /// <summary>Above this many rows the jackknife takes over, since the bootstrap makes 20 times the passes.</summary>
    public const int MostForBootstrap = 20_000;

    /// <param name="groups">[rows]: the key of each row's group.</param>
    /// <param name="size">The rows of the whole test set, which chooses the method for its parts too.</param>
    /// <param name="tests">How many tests share one correction of their p.</param>
    public static Resampling For(IReadOnlyList<string> groups, int seed, int size, int tests = 1) =>
        size <= MostForBootstrap ? new Bootstrap(groups, seed, tests) : new Jackknife(groups, seed);

    public Interval Srcc(double[] scores, double[] mos) => Correlations(Estimate(Spearman(scores, mos)).Interval);

    /// <summary>The curve is fitted once, to the whole test set.</summary>
    public Interval Plcc(double[] scores, double[] mos, LogisticCurve curve)
    {
        var scale = Standardizer.Of(mos);
        var fitted = Array.ConvertAll(scores, score => curve.Direction * scale.Apply(curve.Apply(score)));
        var standard = Array.ConvertAll(mos, scale.Apply);
        return Correlations(Estimate(copies => Pearson(fitted, standard, copies)).Interval);
    }

    /// <summary>The first SRCC less the second, both on the same selections.</summary>
    public PairedTest Compare(double[] first, double[] second, double[] mos)
    {
        var (firstSrcc, secondSrcc) = (Spearman(first, mos), Spearman(second, mos));
        var (interval, p) = Estimate(copies => firstSrcc(copies) - secondSrcc(copies));
        return new PairedTest(Correlation.Spearman(first, mos) - Correlation.Spearman(second, mos), interval, p);
    }

    protected static void RequireGroups(int count)
    {
        if (count < MinimumGroups)
        {
            throw new UndefinedStatisticException(
                $"an interval needs at least {MinimumGroups} unrelated images or groups, not {count}");
        }
    }

    protected static UndefinedStatisticException TooAlike() => new("too few scores or MOS differ for an interval");

    /// <param name="statistic">Takes how often each row is selected. Null where it is undefined.</param>
    /// <returns>The statistic's interval, and the two-sided p of its being zero.</returns>
    protected abstract (Interval Interval, double P) Estimate(Func<int[], double?> statistic);

    private static Interval Correlations(Interval interval) =>
        new(Math.Max(interval.Low, -1), Math.Min(interval.High, 1));

    private static Func<int[], double?> Spearman(double[] scores, double[] mos)
    {
        Correlation.Require(scores, mos, Correlation.MinimumCount);
        var (byScore, byMos) = (new Ranking(scores), new Ranking(mos));
        return copies => Pearson(byScore.Ranks(copies), byMos.Ranks(copies), copies);
    }

    /// <returns>Null when the draw is constant in a column.</returns>
    private static double? Pearson(double[] first, double[] second, int[] copies)
    {
        // Measured from a row that was drawn, a constant column is exactly zero.
        var origin = Array.FindIndex(copies, times => times > 0);
        double count = 0, sumA = 0, sumB = 0, sumAA = 0, sumBB = 0, sumAB = 0;
        for (var row = 0; row < copies.Length; row++)
        {
            double a = first[row] - first[origin], b = second[row] - second[origin], times = copies[row];
            count += times;
            sumA += times * a;
            sumB += times * b;
            sumAA += times * a * a;
            sumBB += times * b * b;
            sumAB += times * a * b;
        }
        var scale = ((count * sumAA) - (sumA * sumA)) * ((count * sumBB) - (sumB * sumB));
        return scale > 0 ? Math.Clamp(((count * sumAB) - (sumA * sumB)) / Math.Sqrt(scale), -1, 1) : null;
    }
}
