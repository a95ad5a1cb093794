using System.Collections.Concurrent;

namespace HyperIqa.Cli.Predict;

internal static class Pipeline
{
    // How far each worker may run ahead while one slow image holds up the output.
    private const int AheadPerWorker = 16;

    /// <summary>
    /// Does the work on <paramref name="count"/> threads, and yields each result once those before it are out.
    /// An exception comes out at its item's place. When the caller stops, the work in hand is finished first.
    /// </summary>
    public static IEnumerable<TResult> InOrder<TItem, TResult>(
        IEnumerable<TItem> items, int count, Func<TItem, TResult> work)
    {
        // These are left to the collector: the feeder may still be waiting on standard input when we return.
        var stop = new CancellationTokenSource();
        // An item from a stream holds its bytes until its work is done, so few may wait.
        var waiting = new BlockingCollection<Task<TResult>>(count);
        var window = new BlockingCollection<Task<TResult>>(count * AheadPerWorker);

        Start(() =>
        {
            try
            {
                foreach (var item in items)
                {
                    var task = new Task<TResult>(() => work(item));
                    window.Add(task, stop.Token);
                    waiting.Add(task, stop.Token);
                }
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                window.Add(Task.FromException<TResult>(error), stop.Token);
            }
            window.CompleteAdding();
        });
        var workers = Enumerable.Range(0, count).Select(_ => Start(() =>
        {
            foreach (var task in waiting.GetConsumingEnumerable(stop.Token))
                task.RunSynchronously(TaskScheduler.Default);
        })).ToList();

        try
        {
            foreach (var task in window.GetConsumingEnumerable())
                yield return task.GetAwaiter().GetResult();
        }
        finally
        {
            // A process that exits while a thread is inside libtorch can crash.
            stop.Cancel();
            workers.ForEach(worker => worker.Join());
        }
    }

    private static Thread Start(Action loop)
    {
        var thread = new Thread(() =>
        {
            try
            {
                loop();
            }
            catch (OperationCanceledException)
            {
                // The caller has all that it wants.
            }
        })
        { IsBackground = true };
        thread.Start();
        return thread;
    }
}
