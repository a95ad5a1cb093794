using HyperIqa.Core.Runtime;

namespace HyperIqa.Benchmarks.Speed;

/// <summary>A way to spend the threads. Each peer gets whichever suits it better.</summary>
/// <param name="Threads">For each worker.</param>
/// <param name="Batch">How many crops run at once.</param>
internal sealed record Setting(int Workers, int Threads, int Batch)
{
    public static Setting[] For(int threads) => [new(1, threads, CropPeer.Crops), new(threads, 1, 5)];

    /// <returns>Items a second.</returns>
    public double Rate(int count, Action<int> work) => count / Timing.Seconds(() =>
        Core.Runtime.Workers.Map(count, Workers, index =>
        {
            Compute.UseThreads(Threads);
            work(index);
            return index;
        }, CancellationToken.None));

    public override string ToString() => $"{Workers} × {Threads} thread{(Threads == 1 ? "" : "s")}";
}
