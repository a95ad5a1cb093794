namespace HyperIqa.Data.Images;

/// <summary>
/// A thread's place among the few that may use a GPU at once. <see cref="ImageReader"/> gives it up while it decodes,
/// so every processor can decode while the GPU stays busy. Hold no lock that another worker needs while decoding.
/// </summary>
internal static class DeviceSlot
{
    [ThreadStatic]
    private static SemaphoreSlim? held;

    /// <summary>Does the work once one of the <paramref name="slots"/> is free.</summary>
    public static T Take<T>(SemaphoreSlim slots, Func<T> work)
    {
        slots.Wait();
        held = slots;
        try
        {
            return work();
        }
        finally
        {
            held = null;
            slots.Release();
        }
    }

    /// <summary>Lets another thread have this one's slot, if it has one, until the work is done.</summary>
    public static T GiveUp<T>(Func<T> work)
    {
        if (held is not { } slots)
            return work();
        held = null;
        slots.Release();
        try
        {
            return work();
        }
        finally
        {
            slots.Wait();
            held = slots;
        }
    }
}
