using MathNet.Numerics.Statistics;

namespace HyperIqa.Evaluation;

/// <summary>The percentile bootstrap: groups are drawn with replacement.</summary>
/// <param name="groups">[rows]: the key of each row's group.</param>
/// <param name="tests">How many tests share one correction of their p.</param>
internal sealed class Bootstrap(IReadOnlyList<string> groups, int seed, int tests = 1) : Resampling
{
    private const int ResamplesForOne = 2000;

    // No p is below 2 / draws, and the correction multiplies it by the number of tests. So the smallest corrected p
    // stays at 0.001 for up to ten tests. With more, which take longer, it may rise to 0.01.
    private readonly int resamples = ResamplesForOne * Math.Max(Math.Min(tests, 10), (tests + 9) / 10);

    private readonly int[][] members =
    [
        .. Enumerable.Range(0, groups.Count)
            .GroupBy(row => groups[row]).OrderBy(group => group.Key, StringComparer.Ordinal)
            .Select(group => group.ToArray()),
    ];

    protected override (Interval Interval, double P) Estimate(Func<int[], double?> statistic)
    {
        var sorted = Draw(statistic);
        var rarerSide = Math.Min(sorted.Count(value => value <= 0), sorted.Count(value => value >= 0));
        return (
            new Interval(SortedArrayStatistics.Quantile(sorted, 0.025), SortedArrayStatistics.Quantile(sorted, 0.975)),
            Math.Min(1, 2.0 * (rarerSide + 1) / (sorted.Length + 1)));
    }

    private double[] Draw(Func<int[], double?> statistic)
    {
        RequireGroups(members.Length);
        var random = SeededRandom.For(seed, "bootstrap");
        var copies = new int[groups.Count];
        var values = new List<double>(resamples);
        for (var resample = 0; resample < resamples; resample++)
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
        return values.Count >= resamples * 0.95 ? [.. values.Order()] : throw TooAlike();
    }
}
