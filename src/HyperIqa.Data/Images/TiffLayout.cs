namespace HyperIqa.Data.Images;

/// <summary>The byte order and the length of offsets that a TIFF's header sets.</summary>
internal readonly struct TiffLayout(ReadOnlySpan<byte> header)
{
    private const byte BigTiff = 43;

    private readonly bool isBigEndian = header[0] == 'M';

    /// <summary>4 or 8. The offset of the first page is that many bytes into the header, too.</summary>
    public int OffsetLength { get; } = header[2] == BigTiff || header[3] == BigTiff ? 8 : 4;

    public long Number(ReadOnlySpan<byte> bytes)
    {
        var number = 0L;
        for (var index = 0; index < bytes.Length; index++)
            number = (number << 8) | bytes[isBigEndian ? index : bytes.Length - 1 - index];
        return number;
    }

    public long FirstPage(ReadOnlySpan<byte> file) => Number(file.Slice(OffsetLength, OffsetLength));

    public void SetFirstPage(Span<byte> file, long offset)
    {
        var field = file.Slice(OffsetLength, OffsetLength);
        for (var index = 0; index < field.Length; index++)
            field[isBigEndian ? field.Length - 1 - index : index] = (byte)(offset >> (8 * index));
    }
}
