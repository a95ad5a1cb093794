using System.Buffers.Binary;
using System.Text;

namespace HyperIqa.Data.Images.Decoders;

/// <summary>A part of a HEIC, AVIF or JPEG 2000 file: a length, a type of four letters, and then the body.</summary>
/// <param name="TypeBytes">These and the body are the file's own bytes, so a change to them changes the file.</param>
/// <param name="IsCutShort">The file ends before the box does.</param>
internal sealed record Box(Memory<byte> TypeBytes, Memory<byte> Body, bool IsCutShort)
{
    public string Type => Encoding.Latin1.GetString(TypeBytes.Span);

    public static List<Box> ReadAll(Memory<byte> bytes)
    {
        var boxes = new List<Box>();
        while (bytes.Length >= 8)
        {
            var (headerLength, length) = BinaryPrimitives.ReadUInt32BigEndian(bytes.Span) switch
            {
                0 => (8, (ulong)bytes.Length),
                1 when bytes.Length >= 16 => (16, BinaryPrimitives.ReadUInt64BigEndian(bytes.Span[8..])),
                var stated => (8, stated),
            };
            if (length < (ulong)headerLength)
                break;
            var end = (int)Math.Min(length, (ulong)bytes.Length);
            boxes.Add(new Box(bytes[4..8], bytes[headerLength..end], IsCutShort: length > (ulong)end));
            bytes = bytes[end..];
        }
        return boxes;
    }

    /// <summary>The boxes inside the first box of a type, or none.</summary>
    /// <param name="skip">How many bytes of its body come before them.</param>
    public static List<Box> Inside(List<Box> boxes, string type, int skip = 0) =>
        boxes.Find(box => box.Type == type) is { } outer && outer.Body.Length >= skip
            ? ReadAll(outer.Body[skip..])
            : [];

    /// <summary>An unsigned big-endian number in the body, or 0 if the body ends first.</summary>
    public long Number(int offset, int length) =>
        offset + length > Body.Length ? 0 : Bytes.ToNumber(Body.Span.Slice(offset, length));
}
