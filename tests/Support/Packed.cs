using System.Formats.Tar;
using System.IO.Compression;

namespace HyperIqa.Tests;

/// <summary>Makes archives for tests.</summary>
internal static class Packed
{
    /// <param name="ending">tar, tar.gz or zip.</param>
    public static byte[] As(string ending, params IEnumerable<(string Name, byte[] Bytes)> members) =>
        ending == "zip" ? Zip(members) : ending == "tar" ? Tar(members) : Gzip(Tar(members));

    public static byte[] Tar(params IEnumerable<(string Name, byte[] Bytes)> members) => Tar(members.Select(
        each => new GnuTarEntry(TarEntryType.RegularFile, each.Name) { DataStream = new MemoryStream(each.Bytes) }));

    public static byte[] Tar(IEnumerable<TarEntry> entries)
    {
        var file = new MemoryStream();
        using (var writer = new TarWriter(file))
            entries.ToList().ForEach(writer.WriteEntry);
        return file.ToArray();
    }

    public static byte[] Gzip(byte[] bytes)
    {
        var file = new MemoryStream();
        using (var packer = new GZipStream(file, CompressionLevel.Optimal))
            packer.Write(bytes);
        return file.ToArray();
    }

    private static byte[] Zip(IEnumerable<(string Name, byte[] Bytes)> members)
    {
        var file = new MemoryStream();
        using (var zip = new ZipArchive(file, ZipArchiveMode.Create))
        {
            foreach (var (name, bytes) in members)
            {
                using var data = zip.CreateEntry(name).Open();
                data.Write(bytes);
            }
        }
        return file.ToArray();
    }
}
