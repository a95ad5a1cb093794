using System.Collections.Concurrent;
using System.Security.Cryptography;

namespace HyperIqa.Data.Files;

/// <summary>The SHA-256 of files, each read once unless it changes. Several threads may use it at once.</summary>
internal sealed class FileHashes
{
    private readonly ConcurrentDictionary<(string Path, long Length, DateTime Written), byte[]> known = [];

    /// <summary>The file that a path leads to, through any links. Null for a missing file or a broken link.</summary>
    public static FileInfo? Target(string path)
    {
        var file = new FileInfo(path);
        if (file.Exists && file.LinkTarget is not null)
            file = (FileInfo)file.ResolveLinkTarget(returnFinalTarget: true)!;
        return file.Exists ? file : null;
    }

    /// <returns>No bytes for a file that is missing or empty.</returns>
    public byte[] Of(string path) => Target(path) is { Length: > 0 } file
        ? known.GetOrAdd((file.FullName, file.Length, file.LastWriteTimeUtc), key => Read(key.Path))
        : [];

    private static byte[] Read(string path)
    {
        using var file = File.OpenRead(path);
        return SHA256.HashData(file);
    }
}
