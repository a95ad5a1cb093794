namespace HyperIqa.Cli.Predict;

/// <summary>Beside huge arrays, the collector would let twice as much garbage pile up.</summary>
internal static class Garbage
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    public static void Collect() =>
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);

    /// <summary>Until the result is disposed of.</summary>
    public static IDisposable CollectOften() => new Timer(_ => Collect(), null, Interval, Interval);
}
