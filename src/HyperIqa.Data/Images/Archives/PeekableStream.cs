namespace HyperIqa.Data.Images.Archives;

/// <summary>
/// Lets a reader look at the next bytes of a file or a pipe. It never reads more than it is asked for, so an image
/// that has arrived does not wait for the one after it.
/// </summary>
internal sealed class PeekableStream(Stream source) : Stream
{
    private readonly byte[] skipped = new byte[1 << 16];
    private ReadOnlyMemory<byte> ahead;
    private long position;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    /// <summary>It can be set backwards only if the source can seek.</summary>
    public override long Position
    {
        get => position;
        set
        {
            if (source.CanSeek && value != position)
            {
                position = source.Position = value;
                ahead = default;
            }
            while (position != value)
                ReadExactly(skipped, 0, (int)Math.Min(skipped.Length, value - position));
        }
    }

    /// <returns>Fewer than <paramref name="count"/> bytes only at the end of the stream.</returns>
    public ReadOnlySpan<byte> Peek(int count)
    {
        if (ahead.Length < count)
        {
            var more = new byte[count];
            ahead.CopyTo(more);
            var read = source.ReadAtLeast(more.AsSpan(ahead.Length), count - ahead.Length, throwOnEndOfStream: false);
            ahead = more.AsMemory(0, ahead.Length + read);
        }
        return ahead.Span[..Math.Min(count, ahead.Length)];
    }

    /// <exception cref="EndOfStreamException">The stream has fewer bytes.</exception>
    public byte[] ReadBytes(int count)
    {
        var bytes = GC.AllocateUninitializedArray<byte>(count);
        ReadExactly(bytes);
        return bytes;
    }

    public override int Read(Span<byte> buffer)
    {
        var count = ahead.IsEmpty ? source.Read(buffer) : Math.Min(buffer.Length, ahead.Length);
        if (!ahead.IsEmpty)
        {
            ahead.Span[..count].CopyTo(buffer);
            ahead = ahead[count..];
        }
        position += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
