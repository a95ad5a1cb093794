using ImageMagick;

namespace HyperIqa.Data.Images.Decoders;

/// <summary>Finds the layers of an animated WebP (RFC 9649, section 2.7).</summary>
internal sealed class AnimatedWebPDecoder(Stream stream, string name)
    : AnimationDecoder(stream, MagickFormat.WebP, name)
{
    private const byte AnimationFlag = 0x02, AlphaFlag = 0x10, ProfileFlag = 0x20;

    // A chunk starts with its type and its length, and a frame's goes on with 16 bytes about its layer.
    private const int ChunkHeader = 8, FrameHeader = ChunkHeader + 16;

    public static bool IsAnimated(ReadOnlySpan<byte> head) =>
        head.Length >= 30 && head[12..].StartsWith("VP8X"u8) && (head[20] & AnimationFlag) != 0;

    protected override Animation Parse(byte[] file)
    {
        List<Layer> layers = [];
        byte[] profile = [];
        var end = ChunkHeader + Number(file, 4, 4);
        for (long at = 12, length; at + ChunkHeader <= end && layers.Count <= Frame.MaxCount; at += length)
        {
            length = ChunkHeader + (end <= file.Length ? Number(file, (int)at + 4, 4) : 0);
            if (end > file.Length || at + length > end || file[at] == 0)
                throw Damaged("it ends before its last frame does");
            var chunk = file.AsMemory((int)at, (int)length);
            if (chunk.Span.StartsWith("ICCP"u8))
                profile = [.. chunk.Span, .. new byte[length & 1]];
            else if (chunk.Span.StartsWith("ANMF"u8) && length > FrameHeader)
                layers.Add(LayerOf(chunk, profile));
            length += length & 1;
        }
        return new Animation((int)Number(file, 24, 3) + 1, (int)Number(file, 27, 3) + 1, layers);
    }

    // Five numbers give half the left, half the top, the width less 1, the height less 1, and the milliseconds.
    private static Layer LayerOf(Memory<byte> chunk, byte[] profile)
    {
        int Field(int index) => (int)Number(chunk.Span, ChunkHeader + (3 * index), 3);
        byte[] AsFile()
        {
            byte[] body =
            [
                .. "WEBPVP8X"u8, 10, 0, 0, 0, profile is [] ? AlphaFlag : (byte)(AlphaFlag | ProfileFlag), 0, 0, 0,
                .. chunk.Span.Slice(ChunkHeader + 6, 6), .. profile, .. chunk.Span[FrameHeader..],
            ];
            return [.. "RIFF"u8, .. BitConverter.GetBytes(body.Length), .. body];
        }
        var flags = chunk.Span[FrameHeader - 1];
        return new Layer(
            2 * Field(0), 2 * Field(1), Field(2) + 1, Field(3) + 1, Field(4) / 1000.0,
            Blends: (flags & 2) == 0, (flags & 1) == 0 ? Disposal.Keep : Disposal.Clear, AsFile);
    }

    private static long Number(ReadOnlySpan<byte> bytes, int at, int length) =>
        Bytes.ToNumber(bytes.Slice(at, length), isBigEndian: false);
}
