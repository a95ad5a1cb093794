using System.Runtime.InteropServices;

namespace HyperIqa.Core.Runtime;

/// <summary>Tunes glibc's allocator for tensors. It affects the whole process, so the library never calls it.</summary>
internal static class Allocator
{
    private const int TrimThreshold = -1;
    private const int MmapMax = -4;

    /// <summary>By default each large tensor is mapped, faulted in page by page, and unmapped again.</summary>
    public static void KeepFreedMemory()
    {
        if (!OperatingSystem.IsLinux() || !NativeLibrary.TryLoad("libc.so.6", out _))
            return;
        _ = mallopt(MmapMax, 0);
        _ = mallopt(TrimThreshold, 256 << 20);
    }

    [DllImport("libc.so.6")]
    private static extern int mallopt(int setting, int value);
}
