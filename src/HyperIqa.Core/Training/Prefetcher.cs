namespace HyperIqa.Core.Training;

/// <summary>Makes the next step's batch while this step computes.</summary>
internal sealed class Prefetcher<T>(Func<int, T> make, int steps)
{
    private (int Step, Task<T> Batch)? ahead;

    public T Take(int step)
    {
        var batch = ahead?.Step == step ? ahead.Value.Batch.GetAwaiter().GetResult() : make(step);
        ahead = step + 1 < steps ? (step + 1, Task.Run(() => make(step + 1))) : null;
        return batch;
    }
}
