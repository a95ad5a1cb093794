using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using System.Text.Unicode;

namespace HyperIqa.Data.Images.Archives;

/// <summary>Reads a zip archive, and checks each member's CRC, which .NET 10 does not.</summary>
internal sealed class ZipMembers(Stream source, string path) : Archive(source, path)
{
    // The upper half of a member's attributes is its Unix mode.
    private const int FileTypeShift = 28, SymbolicLink = 0xA;

    // The zip format's own code page, for names that are not marked as UTF-8. Windows writes those.
    private static readonly Encoding Dos = CodePagesEncodingProvider.Instance.GetEncoding(
        437, new EncoderReplacementFallback("\0"), DecoderFallback.ReplacementFallback)!;

    private readonly Stream file = source;
    private ZipArchiveEntry? current;

    public override bool HasRandomAccess => true;

    public override void CopyTo(Stream target, Func<Member, bool> isKept)
    {
        using var zip = new ZipArchive(target, ZipArchiveMode.Create, leaveOpen: true);
        foreach (var member in Members().Where(isKept))
        {
            var isStored = current!.CompressedLength >= current.Length;
            var entry = zip.CreateEntry(
                NameOf(current), isStored ? CompressionLevel.NoCompression : CompressionLevel.Optimal);
            entry.LastWriteTime = current.LastWriteTime;
            using var data = entry.Open();
            data.Write(Read(member));
        }
    }

    protected override IEnumerable<Member> Entries()
    {
        long unpacked = 0;
        foreach (var entry in ReadDirectory().Where(entry => entry.FullName is not [.., '/' or '\\']))
        {
            // A member over the limit is never unpacked.
            unpacked += entry.Length is >= 0 and <= MaxImageBytes ? entry.Length : 0;
            RequirePlausible(unpacked, file.Length);
            current = entry;
            var isLink = entry.ExternalAttributes >>> FileTypeShift == SymbolicLink;
            yield return new Member(NameOf(entry), entry.Length, isLink, count => ReadFirst(entry, count));
        }
    }

    // macOS and Info-ZIP write UTF-8 without marking it.
    private static string NameOf(ZipArchiveEntry entry) =>
        Dos.GetBytes(entry.FullName) is var bytes && !bytes.Contains((byte)0) && Utf8.IsValid(bytes)
            ? Encoding.UTF8.GetString(bytes)
            : entry.FullName;

    private static Stream Open(ZipArchiveEntry entry)
    {
        if (entry.IsEncrypted)
            throw new NotSupportedException("it needs a password");
        try
        {
            return entry.Open();
        }
        catch (InvalidDataException error) when (error.Message.Contains("support", StringComparison.Ordinal))
        {
            throw new NotSupportedException("it is not compressed with Deflate", error);
        }
    }

    private static byte[] ReadFirst(ZipArchiveEntry entry, int count)
    {
        using var data = Open(entry);
        var bytes = GC.AllocateUninitializedArray<byte>(count);
        data.ReadExactly(bytes);
        return count < entry.Length || Crc32.HashToUInt32(bytes) == entry.Crc32
            ? bytes
            : throw new InvalidDataException("The CRC is wrong.");
    }

    private IReadOnlyList<ZipArchiveEntry> ReadDirectory()
    {
        try
        {
            return new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true, Dos).Entries;
        }
        catch (InvalidDataException error)
        {
            throw new UnreadableImageException(
                ErrorKind.DamagedImage,
                ArchivePath,
                "the list of members at the end of this zip archive is missing or damaged, so it is cut short or one "
                + "of several parts. Copy or download the whole archive again.",
                error);
        }
    }
}
