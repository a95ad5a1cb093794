using System.Text;

namespace HyperIqa.Data.Images.Decoders;

/// <summary>A part of a PNG, which is stored as its length, its type, its data and a checksum.</summary>
/// <param name="Start">Where its data is in the file.</param>
internal readonly record struct PngChunk(string Type, long Start, long Length)
{
    private const int SignatureLength = 8;

    /// <summary>The chunks before the closing one. The last may be cut short.</summary>
    public static IEnumerable<PngChunk> ReadAll(Stream file)
    {
        for (long at = SignatureLength; file.ReadAt(at, 8) is { Length: 8 } head;)
        {
            var chunk = new PngChunk(Encoding.Latin1.GetString(head, 4, 4), at + 8, Bytes.ToNumber(head.AsSpan(0, 4)));
            if (chunk.Type is "IEND" or "\0\0\0\0")
                break;
            yield return chunk;
            at = chunk.Start + chunk.Length + 4;
        }
    }

    public static IEnumerable<PngChunk> BeforePixels(Stream file) =>
        ReadAll(file).TakeWhile(chunk => chunk.Type != "IDAT");
}
