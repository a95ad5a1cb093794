namespace HyperIqa.Benchmarks;

/// <summary>Times jobs so that other programs on the machine disturb them little, and all alike.</summary>
internal static class CpuTimer
{
    private const int WarmUpRounds = 2, Rounds = 15;

    /// <summary>Runs the jobs in turn, round after round.</summary>
    /// <returns>The median processor time that the process spent on each, in milliseconds.</returns>
    public static double[] Interleave(IReadOnlyList<Action> jobs)
    {
        var rounds = Enumerable.Range(0, WarmUpRounds + Rounds).Select(_ => jobs.Select(Time).ToArray()).ToArray();
        var counted = rounds[WarmUpRounds..];
        return [.. jobs.Select((_, job) => counted.Select(times => times[job]).Order().ElementAt(Rounds / 2))];
    }

    private static double Time(Action job)
    {
        var start = Environment.CpuUsage.TotalTime;
        job();
        return (Environment.CpuUsage.TotalTime - start).TotalMilliseconds;
    }
}
