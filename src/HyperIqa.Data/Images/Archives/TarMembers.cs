using System.Formats.Tar;
using System.IO.Compression;
using System.Text;

namespace HyperIqa.Data.Images.Archives;

/// <summary>
/// Reads a tar archive, gzipped or not, or several that were joined. <see cref="TarReader"/> only parses each header:
/// left to itself it checks no checksum, and takes the first blank header for the end, whatever follows.
/// </summary>
internal sealed class TarMembers : Archive
{
    public const int BlockBytes = 512;

    // Long names and attributes are held in memory.
    private const int MaxHeaderBytes = 4 << 20;

    // Writers pad a tar with zeros. Far more of them are a download that was never finished.
    private const int MaxPaddingBytes = 16 << 20;

    private const int SkipBytes = 64 << 20;
    private const int TypeAt = 156;
    private static readonly Range SizeField = 124..136, ChecksumField = 148..156;

    private readonly PeekableStream packed;
    private readonly PeekableStream tar;

    public TarMembers(Stream source, string path)
        : base(source, path)
    {
        packed = new PeekableStream(source);
        // GZipStream reports a cut stream only because of UseStrictValidation, in Directory.Build.props.
        tar = IsGzip(packed.Peek(2)) ? new PeekableStream(new GZipStream(packed, CompressionMode.Decompress)) : packed;
        HasRandomAccess = source.CanSeek && tar == packed;
    }

    public override bool HasRandomAccess { get; }

    /// <summary>Whether a block has the checksum that it claims. The oldest tar format has no other mark.</summary>
    public static bool IsHeader(ReadOnlySpan<byte> block)
    {
        if (block.Length < BlockBytes)
            return false;
        var sum = 0;
        for (var at = 0; at < BlockBytes; at++)
            sum += at >= ChecksumField.Start.Value && at < ChecksumField.End.Value ? ' ' : block[at];
        return sum == Octal(block[ChecksumField]);
    }

    public static bool IsPadding(ReadOnlySpan<byte> block) => !block.IsEmpty && !block.ContainsAnyExcept((byte)0);

    protected override IEnumerable<Member> Entries()
    {
        while (FindHeader())
        {
            using var reader = new TarReader(tar, leaveOpen: true);
            var entry = reader.GetNextEntry() ?? throw new InvalidDataException();
            var start = tar.Position;
            if (entry.EntryType is not (TarEntryType.Directory or TarEntryType.GlobalExtendedAttributes))
            {
                yield return new Member(entry.Name, entry.Length, count => ReadAt(start, count))
                {
                    IsLink = entry.EntryType is TarEntryType.HardLink or TarEntryType.SymbolicLink,
                };
            }
            SkipTo(checked(start + Padded(entry.Length)));
        }
    }

    /// <returns>-1 unless the field is an octal number.</returns>
    private static long Octal(ReadOnlySpan<byte> field) =>
        field.Trim("\0 "u8) is { IsEmpty: false } digits && !digits.ContainsAnyExceptInRange((byte)'0', (byte)'7')
            ? Convert.ToInt64(Encoding.ASCII.GetString(digits), 8)
            : -1;

    private static long Padded(long length) => checked(length + BlockBytes - 1) / BlockBytes * BlockBytes;

    /// <summary>Moves past any zeros, and checks the headers of the next member.</summary>
    /// <returns>False at the end of the stream, which must come after zeros.</returns>
    private bool FindHeader()
    {
        var start = tar.Position;
        while (IsPadding(tar.Peek(BlockBytes)) && tar.Position - start < MaxPaddingBytes)
            SkipTo(tar.Position + tar.Peek(BlockBytes).Length);
        if (tar.Position > start && tar.Peek(1).IsEmpty)
            return false;
        if (tar.Position == 0 && tar.Peek(BlockBytes) is var first && !IsHeader(first))
        {
            throw new UnreadableImageException(
                ErrorKind.UnsupportedImage,
                ArchivePath,
                "this is not a tar, tar.gz or zip archive. It may be a Git LFS pointer, or a download that failed: "
                + "fetch it again.");
        }

        // A long name or a list of attributes comes first, with a header of its own.
        for (long at = 0; at < MaxHeaderBytes;)
        {
            var headers = tar.Peek((int)at + BlockBytes);
            var header = headers[Math.Min((int)at, headers.Length)..];
            if (!IsHeader(header))
                break;
            if ((char)header[TypeAt] is not ('x' or 'g' or 'L' or 'K'))
                return true;
            if (Octal(header[SizeField]) is not (>= 0 and var size))
                break;
            at += BlockBytes + Padded(size);
        }
        throw new InvalidDataException();
    }

    private byte[] ReadAt(long start, int count)
    {
        tar.Position = start;
        if (count > BlockBytes)
            return tar.ReadBytes(count);
        return tar.Peek(count) is var head && head.Length == count ? head.ToArray() : throw new EndOfStreamException();
    }

    private void SkipTo(long end)
    {
        while (tar.Position != end)
        {
            tar.Position = HasRandomAccess ? end : Math.Min(end, tar.Position + SkipBytes);
            RequirePlausible(tar.Position, packed.Position);
        }
    }
}
