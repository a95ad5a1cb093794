namespace HyperIqa.Cli.Evaluating;

/// <summary>A lock between processes. The system frees it when its holder dies, so a kill leaves none behind.</summary>
internal static class FileLock
{
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(0.2);

    // ERROR_SHARING_VIOLATION, or EWOULDBLOCK from flock. Any other failure must not pass for a lock that is held.
    private static readonly int IsHeld =
        OperatingSystem.IsWindows() ? unchecked((int)0x80070020) : OperatingSystem.IsLinux() ? 11 : 35;

    /// <returns>Null while another process has it.</returns>
    public static IDisposable? TryTake(string path)
    {
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException error) when (error.HResult == IsHeld)
        {
            return null;
        }
    }

    public static IDisposable Take(string path, CancellationToken cancel)
    {
        while (true)
        {
            if (TryTake(path) is { } taken)
                return taken;
            cancel.WaitHandle.WaitOne(Pause);
            cancel.ThrowIfCancellationRequested();
        }
    }
}
