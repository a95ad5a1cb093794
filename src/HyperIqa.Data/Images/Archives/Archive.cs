using System.Security.Cryptography;
using System.Text;

namespace HyperIqa.Data.Images.Archives;

/// <summary>A tar, tar.gz or zip archive, read in place. One thread uses it at a time.</summary>
/// <param name="source">It is closed with the archive.</param>
internal abstract class Archive(Stream source, string path) : IDisposable
{
    /// <summary>A member, or an image on standard input, is held in memory, so it may have no more bytes.</summary>
    public const int MaxImageBytes = 512 << 20;

    private const long BytesAlwaysUnpacked = 1L << 30;
    private const int MaxCompressionRatio = 200;
    private const int MaxNameLength = 1024;

    private static readonly string[] Endings = [".tar", ".tar.gz", ".tgz", ".zip", ".cbz"];

    /// <summary>Whether members can be read in any order, and not only as they come.</summary>
    public abstract bool HasRandomAccess { get; }

    protected string ArchivePath => path;

    public static bool HasEnding(string name) =>
        Array.Exists(Endings, ending => name.EndsWith(ending, StringComparison.OrdinalIgnoreCase));

    /// <summary>
    /// Whether a file is an archive, by its ending or its first bytes. Documents and spreadsheets are zip files too,
    /// so those bytes count only for a plain tar, or in a file without an ending.
    /// </summary>
    public static bool IsArchive(string file)
    {
        if (ImageFormats.HasImageEnding(file) || !File.Exists(file))
            return false;
        if (HasEnding(file))
            return true;
        try
        {
            using var stream = ImageFile.Open(file);
            var head = stream.ReadAt(0, TarHeader.BlockBytes);
            return TarHeader.IsHeader(head) || (!Path.HasExtension(file) && (IsZip(head) || IsGzip(head)));
        }
        catch (Exception error) when (error is UnreadableImageException or IOException)
        {
            return false;
        }
    }

    public static bool IsZip(ReadOnlySpan<byte> head) => head is [(byte)'P', (byte)'K', 3 or 5 or 7, ..];

    public static bool IsGzip(ReadOnlySpan<byte> head) => head is [0x1F, 0x8B, ..];

    /// <exception cref="UnreadableImageException">The file cannot be opened.</exception>
    public static Archive Open(string file)
    {
        var stream = ImageFile.Open(file);
        var isZip = IsZip(stream.ReadAt(0, 4));
        stream.Position = 0;
        return isZip ? new ZipMembers(stream, file) : new TarMembers(stream, file);
    }

    /// <summary>A member's name as a relative path that cannot lead out of the archive's own.</summary>
    public static string Tidy(string name) => string.Join(
        '/',
        name[..Math.Min(name.Length, MaxNameLength)].Replace('\0', '\uFFFD').Split('/', '\\')
            .Where(part => part is not ("" or "."))
            .Select(part => part == ".." ? "%2E%2E" : part));

    public static UnreadableImageException TooLarge(string name) => new(
        ErrorKind.ImageTooLarge,
        name,
        $"it is over {MaxImageBytes >> 20} MB, the limit in an archive or a pipe. Score it as a file of its own.");

    /// <summary>The members in the archive's order, each with a name of its own. Call it once.</summary>
    /// <exception cref="UnreadableImageException">The rest of the archive cannot be read.</exception>
    public IEnumerable<Member> Members()
    {
        // Eight bytes stand for each name, since an archive may have millions.
        var names = new HashSet<long>();
        using var entries = Entries().GetEnumerator();
        var place = "";
        for (var number = 1; Explained(entries.MoveNext, path, $"the archive is cut short or damaged{place}"); number++)
        {
            var (entry, name) = (entries.Current, Tidy(entries.Current.Name));
            if (!names.Add(BitConverter.ToInt64(SHA256.HashData(Encoding.UTF8.GetBytes(name)))))
                name = $"{name}#{number}";
            place = $" after {name}";
            yield return entry with { Name = name, ReadFirst = count => ReadFirst(entry, $"{path}/{name}", count) };
        }
    }

    /// <summary>Reads a whole member.</summary>
    /// <exception cref="UnreadableImageException">It is damaged, or too large.</exception>
    public byte[] Read(Member member) =>
        member.Length <= MaxImageBytes ? member.ReadFirst((int)member.Length) : throw TooLarge($"{path}/{member.Name}");

    /// <summary>Writes an archive of the same kind with some of the members, whose bytes stay as they are.</summary>
    public abstract void CopyTo(Stream target, Func<Member, bool> isKept);

    public void Dispose() => source.Dispose();

    /// <summary>The members, named as in the archive. Any exception of a parser stands for damage.</summary>
    protected abstract IEnumerable<Member> Entries();

    /// <summary>Stops a small file that would take hours to unpack.</summary>
    protected void RequirePlausible(long unpackedBytes, long packedBytes)
    {
        if (unpackedBytes <= BytesAlwaysUnpacked || unpackedBytes / MaxCompressionRatio <= packedBytes)
            return;
        throw new UnreadableImageException(
            ErrorKind.ImageTooLarge,
            path,
            $"the archive unpacks to over {BytesAlwaysUnpacked >> 30} GB and over {MaxCompressionRatio} times its "
            + "size, which is the limit. If you trust it, unpack it and score the folder.");
    }

    private static byte[] ReadFirst(Member entry, string name, int count) =>
        Explained(() => entry.ReadFirst(count), name, "its archive is cut short or damaged here");

    private static T Explained<T>(Func<T> read, string name, string cause)
    {
        try
        {
            return read();
        }
        catch (NotSupportedException error)
        {
            throw new UnreadableImageException(
                ErrorKind.UnsupportedImage,
                name,
                $"biqa does not read this kind of archive ({error.Message.TrimEnd('.')}). Unpack it first.",
                error);
        }
        catch (Exception error) when (error is InvalidDataException or IOException or FormatException
            or OverflowException or ArgumentException or InvalidOperationException)
        {
            throw new UnreadableImageException(
                ErrorKind.DamagedImage, name, $"{cause}. Copy or download the archive again.", error);
        }
    }
}
