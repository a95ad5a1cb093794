namespace HyperIqa.Data.Images.Decoders;

/// <summary>A file with a few of its bytes replaced, without a copy of the rest.</summary>
internal sealed class PatchedStream(Stream file, IReadOnlyList<(long Offset, byte[] Bytes)> patches) : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => file.Length;

    public override long Position { get => file.Position; set => file.Position = value; }

    public override int Read(byte[] buffer, int offset, int count)
    {
        var start = file.Position;
        count = file.Read(buffer, offset, count);
        foreach (var (place, bytes) in patches)
        {
            for (var at = Math.Max(place, start); at < Math.Min(place + bytes.Length, start + count); at++)
                buffer[offset + at - start] = bytes[at - place];
        }
        return count;
    }

    public override long Seek(long offset, SeekOrigin origin) => file.Seek(offset, origin);

    public override void Flush() => file.Flush();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
