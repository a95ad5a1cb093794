using MathNet.Numerics.Statistics;

namespace HyperIqa.Evaluation;

/// <summary>One statistic over several splits.</summary>
/// <param name="Deviation">The sample standard deviation; 0 for a single split.</param>
internal sealed record Spread(double Median, double Mean, double Deviation, double Min, double Max)
{
    public static Spread Of(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        if (sorted.Length == 0)
            throw new UndefinedStatisticException("no split has ended");
        var deviation = sorted.Length > 1 ? sorted.StandardDeviation() : 0;
        return new(SortedArrayStatistics.Median(sorted), sorted.Average(), deviation, sorted[0], sorted[^1]);
    }
}
