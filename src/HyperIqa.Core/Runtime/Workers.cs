using System.Runtime.ExceptionServices;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Runtime;

internal static class Workers
{
    /// <summary>
    /// For work that decodes images and then computes on a device. All the <paramref name="threads"/> decode, but only
    /// <paramref name="onDevice"/> of them do anything else at once.
    /// </summary>
    public static T[] Map<T>(int count, int threads, int onDevice, Func<int, T> work, CancellationToken cancel)
    {
        if (onDevice >= threads)
            return Map(count, threads, work, cancel);
        using var slots = new SemaphoreSlim(onDevice);
        return Map(count, threads, index => DeviceSlot.Take(slots, () => work(index)), cancel);
    }

    /// <summary>
    /// Does <paramref name="work"/> for each index on threads of their own, and throws the first error as it is.
    /// Each thread runs its tensor operations alone, so results do not depend on how many there are.
    /// </summary>
    public static T[] Map<T>(int count, int workers, Func<int, T> work, CancellationToken cancel)
    {
        var results = new T[count];
        var next = -1;
        ExceptionDispatchInfo? failure = null;

        void Work()
        {
            try
            {
                if (Libtorch.IsLoaded)
                    Compute.UseThreads(1);
                for (int index; failure is null && (index = Interlocked.Increment(ref next)) < count;)
                {
                    cancel.ThrowIfCancellationRequested();
                    results[index] = work(index);
                }
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
            }
        }

        var threads = Enumerable.Range(0, Math.Min(workers, count)).Select(_ => new Thread(Work)).ToList();
        threads.ForEach(thread => thread.Start());
        threads.ForEach(thread => thread.Join());
        failure?.Throw();
        return results;
    }
}
