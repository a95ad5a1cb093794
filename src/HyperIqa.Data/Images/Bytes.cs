namespace HyperIqa.Data.Images;

/// <summary>Reads and writes the fields of binary headers.</summary>
internal static class Bytes
{
    /// <summary>Up to <paramref name="count"/> bytes: fewer, or none, where the stream ends first.</summary>
    public static byte[] ReadAt(this Stream stream, long position, int count)
    {
        if (position < 0 || position >= stream.Length)
            return [];
        var bytes = GC.AllocateUninitializedArray<byte>((int)Math.Min(count, stream.Length - position));
        stream.Position = position;
        stream.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>The unsigned number in up to eight bytes.</summary>
    public static long ToNumber(ReadOnlySpan<byte> bytes, bool isBigEndian = true)
    {
        var number = 0L;
        for (var index = 0; index < bytes.Length; index++)
            number = (number << 8) | bytes[isBigEndian ? index : bytes.Length - 1 - index];
        return number;
    }

    public static byte[] Of(long number, int length, bool isBigEndian = true) =>
        [.. Enumerable.Range(0, length).Select(at => (byte)(number >> (8 * (isBigEndian ? length - 1 - at : at))))];
}
