using System.Formats.Tar;
using System.Text;

namespace HyperIqa.Data.Files;

/// <summary>Writes a file beside its target and renames it, so a kill leaves the old file or the new one.</summary>
internal static class AtomicFile
{
    /// <summary>
    /// Whether the path is such as /dev/stdout or a named pipe, which must not be replaced or get a file beside it.
    /// </summary>
    public static bool IsDevice(string path) =>
        Path.GetFullPath(path) is var full && full.StartsWith("/dev/", StringComparison.Ordinal)
            ? !full.StartsWith("/dev/shm/", StringComparison.Ordinal)
            : FileHashes.Target(path) is { Length: 0 } empty && !IsRegular(empty);

    public static void Write(string path, Action<Stream> write)
    {
        if (IsDevice(path))
        {
            WriteToDevice(path, write);
            return;
        }

        // A link stays a link, and a private file stays private.
        var old = FileHashes.Target(path);
        var file = new FileInfo(path);
        var target = (file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true)!).FullName;
        Directory.CreateDirectory(Path.GetDirectoryName(target)!);
        var partial = $"{target}.{Path.GetRandomFileName()}.partial";
        try
        {
            using (var stream = new FileStream(partial, FileMode.CreateNew, FileAccess.ReadWrite))
            {
                if (old is not null && !OperatingSystem.IsWindows())
                    File.SetUnixFileMode(stream.SafeFileHandle, old.UnixFileMode);
                write(stream);
                stream.Flush(flushToDisk: true);
            }
            File.Move(partial, target, overwrite: true);
        }
        finally
        {
            File.Delete(partial);
        }
    }

    public static void WriteText(string path, string text) =>
        Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Opening a pipe would wake its reader, and .NET tells a file's type only in a tar entry.</summary>
    private static bool IsRegular(FileInfo empty)
    {
        using var tar = new MemoryStream();
        using (var writer = new TarWriter(tar, leaveOpen: true))
            writer.WriteEntry(empty.FullName, entryName: "file");
        tar.Position = 0;
        using var reader = new TarReader(tar);
        return reader.GetNextEntry()!.EntryType == TarEntryType.RegularFile;
    }

    private static void WriteToDevice(string path, Action<Stream> write)
    {
        // A writer may seek, which a pipe does not allow.
        using var whole = new MemoryStream();
        write(whole);
        using var device = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        if (device.CanSeek)
            device.Seek(0, SeekOrigin.End);
        device.Write(whole.ToArray());
    }
}
