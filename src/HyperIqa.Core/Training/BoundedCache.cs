using System.Collections.Concurrent;

namespace HyperIqa.Core.Training;

/// <summary>
/// Keeps what is made for each index until it is full, and makes the rest anew each time. Under shuffled epochs no
/// eviction would do better. Several threads may use it at once.
/// </summary>
internal sealed class BoundedCache<T>(Func<int, T> make, Func<T, long> bytesOf, long capacity = 512 << 20)
{
    private readonly ConcurrentDictionary<int, T> kept = [];
    private long offered;

    public T this[int index]
    {
        get
        {
            if (kept.TryGetValue(index, out var value))
                return value;
            value = make(index);
            if (Interlocked.Add(ref offered, bytesOf(value)) <= capacity)
                kept.TryAdd(index, value);
            return value;
        }
    }
}
