using System.Collections.ObjectModel;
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

    private readonly Stream file = source;
    private ZipArchiveEntry? current;

    /// <summary>The format's own code page, for names that are not marked as UTF-8. Windows writes those.</summary>
    public static Encoding Dos { get; } = CodePagesEncodingProvider.Instance.GetEncoding(
        437, new EncoderReplacementFallback("\0"), DecoderFallback.ReplacementFallback)!;

    public override bool HasRandomAccess => true;

    /// <summary>Reads the first bytes of a member, and checks them if they are all that it has.</summary>
    public static byte[] ReadChecked(Stream data, int count, long length, uint crc)
    {
        var bytes = GC.AllocateUninitializedArray<byte>(count);
        data.ReadExactly(bytes);
        return count < length || Crc32.HashToUInt32(bytes) == crc ? bytes : throw new InvalidDataException();
    }

    public override void CopyTo(Stream target, Func<Member, bool> isKept)
    {
        using var zip = new ZipArchive(target, ZipArchiveMode.Create, leaveOpen: true);
        foreach (var member in Members().Where(isKept))
        {
            var original = current ?? throw new BiqaException($"{ArchivePath} is damaged. Copy or download it again.");
            var isStored = original.CompressedLength >= original.Length;
            var entry = zip.CreateEntry(
                Decode(original.FullName), isStored ? CompressionLevel.NoCompression : CompressionLevel.Optimal);
            entry.LastWriteTime = original.LastWriteTime;
            using var data = entry.Open();
            data.Write(Read(member));
        }
    }

    protected override IEnumerable<Member> Entries()
    {
        var directory = ReadDirectory();
        long unpacked = 0;
        foreach (var member in directory?.Select(ToMember) ?? CutZip.Members(file))
        {
            // A member over the limit is never unpacked.
            unpacked += member.Length is >= 0 and <= MaxImageBytes ? member.Length : 0;
            RequirePlausible(unpacked, file.Length);
            if (member.Name is not [.., '/' or '\\'])
                yield return member with { Name = Decode(member.Name) };
        }
        if (directory is null)
            throw new EndOfStreamException();
    }

    // macOS and Info-ZIP write UTF-8 without marking it.
    private static string Decode(string name) =>
        Dos.GetBytes(name) is var bytes && !bytes.Contains((byte)0) && Utf8.IsValid(bytes)
            ? Encoding.UTF8.GetString(bytes)
            : name;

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

    private Member ToMember(ZipArchiveEntry entry)
    {
        current = entry;
        var isLink = entry.ExternalAttributes >>> FileTypeShift == SymbolicLink;
        return new Member(entry.FullName, entry.Length, isLink, count =>
        {
            using var data = Open(entry);
            return ReadChecked(data, count, entry.Length, entry.Crc32);
        });
    }

    /// <returns>Null if it is missing or damaged.</returns>
    private ReadOnlyCollection<ZipArchiveEntry>? ReadDirectory()
    {
        try
        {
            return new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true, Dos).Entries;
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }
}
