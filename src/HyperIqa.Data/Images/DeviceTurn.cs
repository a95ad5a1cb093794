namespace HyperIqa.Data.Images;

/// <summary>
/// A thread's place among the few that may use a GPU at once. <see cref="ImageReader"/> gives it up while it decodes,
/// so every processor can decode while the GPU stays busy. Hold no lock that another worker needs while decoding.
/// </summary>
internal static class DeviceTurn
{
    [ThreadStatic]
    private static SemaphoreSlim? held;

    /// <summary>Does the work once one of the <paramref name="turns"/> is free.</summary>
    public static T Take<T>(SemaphoreSlim turns, Func<T> work)
    {
        turns.Wait();
        held = turns;
        try
        {
            return work();
        }
        finally
        {
            held = null;
            turns.Release();
        }
    }

    /// <summary>Lets another thread have this one's turn, if it has one, until the work is done.</summary>
    public static T GiveUp<T>(Func<T> work)
    {
        if (held is not { } turns)
            return work();
        held = null;
        turns.Release();
        try
        {
            return work();
        }
        finally
        {
            turns.Wait();
            held = turns;
        }
    }
}
