using MathNet.Numerics.Statistics;

namespace HyperIqa.Evaluation;

/// <summary>A 95% confidence interval.</summary>
internal sealed record Interval(double Low, double High);

/// <summary>
/// The percentile bootstrap on one test set. It draws whole groups, since the distortions of one reference do not
/// vary independently.
/// </summary>
/// <param name="groups">[rows]: the key of each row's group.</param>
internal sealed class Bootstrap(IReadOnlyList<string> groups, int seed)
{
    public const int Resamples = 2000;
    public const int MinimumGroups = 5;

    private readonly int[][] members =
    [
        .. Enumerable.Range(0, groups.Count)
            .GroupBy(row => groups[row]).OrderBy(group => group.Key, StringComparer.Ordinal)
            .Select(group => group.ToArray()),
    ];

    public Interval Srcc(double[] scores, double[] mos) => Middle(Draw(Spearman(scores, mos)));

    /// <summary>The curve is fitted once, to the whole test set.</summary>
    public Interval Plcc(double[] scores, double[] mos, LogisticCurve curve)
    {
        var scale = Standardizer.Of(mos);
        var fitted = Array.ConvertAll(scores, score => scale.Apply(curve.Apply(score)));
        var standard = Array.ConvertAll(mos, scale.Apply);
        return Middle(Draw(copies => Pearson(fitted, standard, copies)));
    }

    /// <summary>The first SRCC less the second, both on the same draws.</summary>
    public PairedTest Compare(double[] first, double[] second, double[] mos)
    {
        var (firstSrcc, secondSrcc) = (Spearman(first, mos), Spearman(second, mos));
        var differences = Draw(copies => firstSrcc(copies) - secondSrcc(copies));
        var rarerSide = Math.Min(differences.Count(value => value <= 0), differences.Count(value => value >= 0));
        return new PairedTest(
            Correlation.Spearman(first, mos) - Correlation.Spearman(second, mos),
            Middle(differences),
            Math.Min(1, 2.0 * (rarerSide + 1) / (differences.Length + 1)));
    }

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

    private static Interval Middle(double[] sorted) =>
        new(SortedArrayStatistics.Quantile(sorted, 0.025), SortedArrayStatistics.Quantile(sorted, 0.975));

    private double[] Draw(Func<int[], double?> statistic)
    {
        if (members.Length < MinimumGroups)
        {
            throw new UndefinedStatisticException(
                $"an interval needs at least {MinimumGroups} unrelated images or groups, not {members.Length}");
        }

        var random = SeededRandom.For(seed, "bootstrap");
        var copies = new int[groups.Count];
        var values = new List<double>(Resamples);
        for (var resample = 0; resample < Resamples; resample++)
        {
            Array.Clear(copies);
            for (var draw = 0; draw < members.Length; draw++)
            {
                foreach (var row in members[random.Next(members.Length)])
                    copies[row]++;
            }
            if (statistic(copies) is { } value)
                values.Add(value);
        }
        return values.Count >= Resamples * 0.95
            ? [.. values.Order()]
            : throw new UndefinedStatisticException("too few scores or MOS differ for an interval");
    }
}
