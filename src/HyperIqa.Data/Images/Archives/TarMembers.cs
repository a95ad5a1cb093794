using System.IO.Compression;
using static HyperIqa.Data.Images.Archives.TarHeader;

namespace HyperIqa.Data.Images.Archives;

/// <summary>Reads a tar archive, gzipped or not, or several that were joined.</summary>
internal sealed class TarMembers : Archive
{
    // Writers pad a tar with zeros. Far more of them are a download that was never finished.
    private const int MaxPaddingBytes = 16 << 20;

    private const int SkipBytes = 64 << 20;

    private readonly PeekableStream packed;
    private readonly PeekableStream tar;
    private TarHeader? current;

    public TarMembers(Stream source, string path)
        : base(source, path)
    {
        packed = new PeekableStream(source);
        // GZipStream reports a cut stream only because of UseStrictValidation, in Directory.Build.props.
        tar = IsGzip(packed.Peek(2)) ? new PeekableStream(new GZipStream(packed, CompressionMode.Decompress)) : packed;
        HasRandomAccess = source.CanSeek && tar == packed;
    }

    public override bool HasRandomAccess { get; }

    public override void CopyTo(Stream target, Func<Member, bool> isKept)
    {
        using var packer = tar == packed ? null : new GZipStream(target, CompressionLevel.Fastest, leaveOpen: true);
        var copy = packer ?? target;
        foreach (var member in Members().Where(isKept))
        {
            copy.Write(current!.Blocks);
            copy.Write(Read(member));
            copy.Write(new byte[Padded(member.Length) - member.Length]);
        }
        copy.Write(new byte[2 * BlockBytes]);
    }

    protected override IEnumerable<Member> Entries()
    {
        if (tar.Peek(BlockBytes) is var first && !IsHeader(first) && !IsPadding(first))
        {
            throw new UnreadableImageException(
                ErrorKind.UnsupportedImage,
                ArchivePath,
                "this is not a tar, tar.gz or zip archive. It may be a Git LFS pointer, or a download that failed: "
                + "fetch it again.");
        }
        while (SkipPadding())
        {
            var header = current = TarHeader.Read(tar);
            var start = tar.Position;
            if (header.IsMember)
                yield return new Member(header.Name, header.Length, header.IsLink, count => Read(header, start, count));
            SkipTo(checked(start + Padded(header.Length)));
        }
    }

    /// <returns>False at the end, which only zeros mark: a tar without them was cut between two members.</returns>
    private bool SkipPadding()
    {
        var start = tar.Position;
        while (IsPadding(tar.Peek(BlockBytes)) && tar.Position - start < MaxPaddingBytes)
            SkipTo(tar.Position + tar.Peek(BlockBytes).Length);
        return tar.Position == start || !tar.Peek(1).IsEmpty;
    }

    private byte[] Read(TarHeader header, long start, int count)
    {
        tar.Position = start;
        if (count > ImageFormats.HeadLength)
            return header.IsSparse ? throw new NotSupportedException("it has a sparse file") : tar.ReadBytes(count);
        return tar.Peek(count) is var head && head.Length == count ? head.ToArray() : throw new EndOfStreamException();
    }

    private void SkipTo(long end)
    {
        do
        {
            tar.Position = HasRandomAccess ? end : Math.Min(end, tar.Position + SkipBytes);
            RequirePlausible(tar.Position, packed.Position);
        }
        while (tar.Position != end);
    }
}
