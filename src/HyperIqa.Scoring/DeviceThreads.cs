using System.Collections.Concurrent;

namespace HyperIqa.Scoring;

/// <summary>
/// The few threads that use a GPU, fed by the many that decode. libtorch keeps caches and workspaces on the GPU for
/// each thread, and Apple's GPUs take one thread only.
/// </summary>
internal sealed class DeviceThreads : IDisposable
{
    private readonly BlockingCollection<Task> waiting = [];
    private readonly List<Thread> threads;

    public DeviceThreads(int count)
    {
        threads = [.. Enumerable.Range(0, count).Select(_ => new Thread(Serve) { IsBackground = true })];
        threads.ForEach(thread => thread.Start());
    }

    /// <summary>Waits until one of the threads has done the work, and throws what it throws.</summary>
    public T Run<T>(Func<T> work)
    {
        var task = new Task<T>(work);
        waiting.Add(task);
        return task.GetAwaiter().GetResult();
    }

    public void Dispose()
    {
        waiting.CompleteAdding();
        threads.ForEach(thread => thread.Join());
        waiting.Dispose();
    }

    private void Serve()
    {
        foreach (var task in waiting.GetConsumingEnumerable())
            task.RunSynchronously(TaskScheduler.Default);
    }
}
