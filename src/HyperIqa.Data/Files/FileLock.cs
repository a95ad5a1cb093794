namespace HyperIqa.Data.Files;

/// <summary>A lock between processes. The system frees it when its holder dies, so a kill leaves none behind.</summary>
internal static class FileLock
{
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(0.2);

    // ERROR_SHARING_VIOLATION, or EWOULDBLOCK from flock. Any other failure must not pass for a lock that is held.
    private static readonly int IsHeld =
        OperatingSystem.IsWindows() ? unchecked((int)0x80070020) : OperatingSystem.IsLinux() ? 11 : 35;

    /// <summary>Opens the file, or creates it, for this holder alone. It may be read and written, unbuffered.</summary>
    /// <returns>Null while another has it.</returns>
    public static FileStream? TryTake(string path) => TryOpen(path, FileAccess.ReadWrite, FileShare.None);

    /// <summary>Waits until no other holder has it.</summary>
    /// <param name="waiting">Is called once, if there is a wait.</param>
    public static FileStream Take(string path, CancellationToken cancel, Action? waiting = null) =>
        TryTake(path) ?? Wait(() => TryTake(path), waiting, cancel);

    /// <summary>Holds it together with others who share it, and keeps out whoever wants it alone.</summary>
    public static FileStream Share(string path, CancellationToken cancel)
    {
        return TryShare() ?? Wait(TryShare, waiting: null, cancel);

        FileStream? TryShare() => TryOpen(path, FileAccess.Read, FileShare.Read);
    }

    private static FileStream? TryOpen(string path, FileAccess access, FileShare share)
    {
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, access, share, bufferSize: 0);
        }
        catch (IOException error) when (error.HResult == IsHeld)
        {
            return null;
        }
    }

    private static FileStream Wait(Func<FileStream?> tryOpen, Action? waiting, CancellationToken cancel)
    {
        waiting?.Invoke();
        while (true)
        {
            cancel.WaitHandle.WaitOne(Pause);
            cancel.ThrowIfCancellationRequested();
            if (tryOpen() is { } taken)
                return taken;
        }
    }
}
