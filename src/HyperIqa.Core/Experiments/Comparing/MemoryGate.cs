namespace HyperIqa.Core.Experiments.Comparing;

/// <summary>Lets jobs run together only while they fit in a budget. One that is larger than it runs alone.</summary>
internal sealed class MemoryGate(long budget)
{
    private readonly object monitor = new();
    private long taken;

    public T Run<T>(long bytes, Func<T> job)
    {
        lock (monitor)
        {
            while (taken > 0 && taken + bytes > budget)
                Monitor.Wait(monitor);
            taken += bytes;
        }
        try
        {
            return job();
        }
        finally
        {
            lock (monitor)
            {
                taken -= bytes;
                Monitor.PulseAll(monitor);
            }
        }
    }
}
