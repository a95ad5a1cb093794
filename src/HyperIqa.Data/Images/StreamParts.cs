namespace HyperIqa.Data.Images;

internal static class StreamParts
{
    /// <summary>Up to <paramref name="count"/> bytes: fewer, or none, where the stream ends first.</summary>
    public static byte[] ReadAt(this Stream stream, long position, int count)
    {
        if (position < 0 || position >= stream.Length)
            return [];
        var bytes = new byte[Math.Min(count, stream.Length - position)];
        stream.Position = position;
        stream.ReadExactly(bytes);
        return bytes;
    }
}
