using System.Diagnostics;

namespace HyperIqa.Benchmarks.Speed;

internal static class Timing
{
    public static double Seconds(Action job)
    {
        var start = Stopwatch.GetTimestamp();
        job();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    public static double Median(this IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }

    /// <summary>Takes the measures in turn, so that a slow spell of the machine falls on all alike.</summary>
    /// <returns>The median of each.</returns>
    public static double[] InTurn(int rounds, params IReadOnlyList<Func<double>> measures)
    {
        var values = Enumerable.Range(0, rounds).Select(_ => measures.Select(measure => measure()).ToArray()).ToArray();
        return [.. measures.Select((_, index) => values.Select(round => round[index]).Median())];
    }
}
