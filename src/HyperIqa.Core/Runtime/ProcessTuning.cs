using System.Runtime.InteropServices;

namespace HyperIqa.Core.Runtime;

/// <summary>Settings of glibc and OpenMP. They affect the whole process, so the library never makes them.</summary>
internal static class ProcessTuning
{
    private const int TrimThreshold = -1;
    private const int MmapThreshold = -3;
    private const int MmapMax = -4;
    private const int Never = -1;

    private static nint glibc;

    /// <summary>Call it before libtorch is loaded.</summary>
    public static void Apply()
    {
        if (!OperatingSystem.IsLinux() || !NativeLibrary.TryLoad("libc.so.6", out glibc))
            return;

        // The pinned ONNX Runtime sends nothing. This is the one full switch of later versions, should one replace it.
        _ = setenv([.. "ORT_DISABLE_TELEMETRY\0"u8], [.. "1\0"u8], overwrite: 1);

        // By default each large tensor is mapped, faulted in page by page, and unmapped again.
        _ = mallopt(MmapMax, 0);
        _ = mallopt(TrimThreshold, 256 << 20);

        // By default a waiting thread spins 300,000 times, often on the very core that the thread it waits for needs.
        if (Environment.GetEnvironmentVariable("OMP_WAIT_POLICY") is null)
            _ = setenv([.. "GOMP_SPINCOUNT\0"u8], [.. "3000\0"u8], overwrite: 0);
    }

    /// <summary>
    /// For training steps that each free gigabytes, which the next step would have to fault in again page by page.
    /// Without <see cref="Apply"/> it does nothing.
    /// </summary>
    public static void KeepFreedMemory()
    {
        if (glibc != 0)
            _ = mallopt(TrimThreshold, Never);
    }

    /// <summary>
    /// For a regression's large matrices. On the heap, small objects come to lie between those that were freed, and the
    /// process grows by gigabytes. Without <see cref="Apply"/> it does nothing.
    /// </summary>
    public static void MapLargeBlocks()
    {
        if (glibc == 0)
            return;
        _ = mallopt(MmapMax, 1 << 16);
        _ = mallopt(MmapThreshold, 4 << 20);
    }

    /// <summary>
    /// Spares the process libtorch's destructors, which unregister thousands of operators one by one. .NET still shuts
    /// down first. Call it last, as exit handlers run in reverse order. Without <see cref="Apply"/> it does nothing.
    /// </summary>
    public static void ExitQuickly()
    {
        if (glibc != 0)
            _ = on_exit(NativeLibrary.GetExport(glibc, "_exit"), 0);
    }

    [DllImport("libc.so.6")]
    private static extern int on_exit(nint handler, nint argument);

    [DllImport("libc.so.6")]
    private static extern int mallopt(int setting, int value);

    // Environment.SetEnvironmentVariable changes only .NET's own copy.
    [DllImport("libc.so.6")]
    private static extern int setenv(byte[] name, byte[] value, int overwrite);
}
