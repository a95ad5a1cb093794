using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HyperIqa.Data.Files;

/// <summary>Bytes with a path, for native code that wants a file. No folder needs to be writable. Linux only.</summary>
internal sealed class MemoryFile : IDisposable
{
    private const uint CloseOnExec = 1;

    private readonly SafeFileHandle handle;

    private MemoryFile(int descriptor)
    {
        handle = new SafeFileHandle(descriptor, ownsHandle: true);
        Path = $"/proc/self/fd/{descriptor}";
    }

    public string Path { get; }

    /// <summary>Null on other systems, and where a sandbox forbids it.</summary>
    public static MemoryFile? TryCreate(ReadOnlySpan<byte> bytes)
    {
        if (!OperatingSystem.IsLinux() || !Directory.Exists("/proc/self/fd"))
            return null;
        var descriptor = memfd_create([.. "biqa\0"u8], CloseOnExec);
        if (descriptor < 0)
            return null;
        var file = new MemoryFile(descriptor);
        RandomAccess.Write(file.handle, bytes, 0);
        return file;
    }

    public void Dispose() => handle.Dispose();

    [DllImport("libc")]
    private static extern int memfd_create(byte[] name, uint flags);
}
