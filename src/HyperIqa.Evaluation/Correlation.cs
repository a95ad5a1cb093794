namespace HyperIqa.Evaluation;

/// <summary>
/// Correlations between scores and mean opinion scores (MOS), with SciPy's treatment of ties. Each takes two arrays of
/// one length, and throws <see cref="UndefinedStatisticException"/> where it would be NaN.
/// </summary>
public static class Correlation
{
    /// <summary>Any two points lie on a line, so a correlation says something only from the third on.</summary>
    internal const int MinimumCount = 3;

    /// <summary>Pearson's linear correlation of the scores as they are, without a logistic fit.</summary>
    public static double Pearson(double[] scores, double[] mos)
    {
        Require(scores, mos, MinimumCount);
        var (first, second) = (Standardizer.Of(scores), Standardizer.Of(mos));
        var sum = 0.0;
        for (var row = 0; row < scores.Length; row++)
            sum += first.Apply(scores[row]) * second.Apply(mos[row]);
        return Math.Clamp(sum / scores.Length, -1, 1);
    }

    /// <summary>Spearman's rank correlation coefficient (SRCC). Ties share their mean rank.</summary>
    public static double Spearman(double[] scores, double[] mos)
    {
        Require(scores, mos, MinimumCount);
        return Pearson(new Ranking(scores).Ranks(), new Ranking(mos).Ranks());
    }

    /// <summary>Kendall's rank correlation coefficient (KRCC), as tau-b, in n log n time.</summary>
    public static double Kendall(double[] scores, double[] mos)
    {
        Require(scores, mos, MinimumCount);
        var (byScore, byMos) = (new Ranking(scores), new Ranking(mos));
        // Rows are taken in score order, and a Fenwick tree counts the MOS so far.
        var tree = new int[byMos.LevelCount + 1];
        long seen = 0, concordantLessDiscordant = 0;
        for (int start = 0, end = 0; start < scores.Length; start = end)
        {
            while (end < scores.Length && byScore.Levels[byScore.Order[end]] == byScore.Levels[byScore.Order[start]])
                end++;
            var tied = byScore.Order.AsSpan(start..end);
            foreach (var row in tied)
                concordantLessDiscordant += Below(byMos.Levels[row]) - (seen - Below(byMos.Levels[row] + 1));
            foreach (var row in tied)
            {
                for (var node = byMos.Levels[row] + 1; node < tree.Length; node += node & -node)
                    tree[node]++;
                seen++;
            }
        }
        return concordantLessDiscordant / Math.Sqrt((double)byScore.UntiedPairs() * byMos.UntiedPairs());

        long Below(int level)
        {
            var count = 0L;
            for (var node = level; node > 0; node -= node & -node)
                count += tree[node];
            return count;
        }
    }

    /// <exception cref="UndefinedStatisticException">Too few rows, or a column is constant or not finite.</exception>
    internal static void Require(double[] scores, double[] mos, int minimumCount)
    {
        ArgumentNullException.ThrowIfNull(scores);
        ArgumentNullException.ThrowIfNull(mos);
        ArgumentOutOfRangeException.ThrowIfNotEqual(mos.Length, scores.Length);
        if (scores.Length < minimumCount)
            throw new UndefinedStatisticException($"at least {minimumCount} images are needed, not {scores.Length}");
        foreach (var (values, name) in new[] { (scores, "score"), (mos, "MOS") })
        {
            if (!values.All(double.IsFinite))
                throw new UndefinedStatisticException($"a {name} is not a finite number");
            if (values.All(value => value == values[0]))
                throw new UndefinedStatisticException($"all {values.Length} images have the same {name}");
        }
    }
}
