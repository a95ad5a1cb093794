using ImageMagick;

namespace HyperIqa.Data.Images.Decoders;

/// <summary>Finds the layers of an animated PNG (the PNG standard's third edition, section 11.3.6).</summary>
internal sealed class ApngDecoder(Stream stream, string name) : AnimationDecoder(stream, MagickFormat.Png, name)
{
    private const int HeaderLength = 13, ControlLength = 26;

    private static readonly uint[] CrcSteps =
    [
        .. Enumerable.Range(0, 256).Select(low => Enumerable.Range(0, 8)
            .Aggregate((uint)low, (crc, _) => (crc >> 1) ^ ((crc & 1) * 0xEDB88320))),
    ];

    public static bool IsAnimated(Stream file) => PngChunk.BeforePixels(file).Any(chunk => chunk.Type == "acTL");

    protected override Animation Parse(byte[] file)
    {
        List<Layer> layers = [];
        List<byte> colours = [];
        List<Memory<byte>> pixels = [];
        Memory<byte> header = default;
        var stated = 0L;
        foreach (var (type, start, length) in PngChunk.ReadAll(Source).TakeWhile(_ => layers.Count <= Frame.MaxCount))
        {
            var data = start + length + 4 <= file.Length
                ? file.AsMemory((int)start, (int)length)
                : throw Damaged("it ends inside a frame");
            if (type == "IHDR" && length == HeaderLength)
                header = data;
            else if (type == "acTL" && length >= 4)
                stated = Number(data, 0, 4);
            else if (type is "PLTE" or "tRNS" or "gAMA" or "sRGB" or "iCCP" or "cICP")
                colours.AddRange(file.AsSpan((int)start - 8, (int)length + 12));
            else if (type == "fcTL" && length == ControlLength && !header.IsEmpty)
                layers.Add(LayerOf(data, header, colours, pixels = []));
            else if (type == "IDAT" || (type == "fdAT" && length >= 4))
                pixels.Add(type == "IDAT" ? data : data[4..]);
        }
        return header.IsEmpty || pixels.Count == 0 || layers.Count < Math.Min(stated, Frame.MaxCount)
            ? throw Damaged("frames are missing")
            : new Animation(Size(header, 0), Size(header, 4), layers);
    }

    /// <param name="control">A serial number, the size, the corner, the seconds as a fraction, and two modes.</param>
    /// <param name="pixels">It is filled from the chunks that follow.</param>
    private static Layer LayerOf(
        Memory<byte> control, Memory<byte> header, List<byte> colours, List<Memory<byte>> pixels)
    {
        byte[] AsFile() =>
        [
            0x89, .. "PNG\r\n\u001A\n"u8, .. Chunk([.. "IHDR"u8, .. control.Span[4..12], .. header.Span[8..]]),
            .. colours, .. pixels.SelectMany(part => Chunk([.. "IDAT"u8, .. part.Span])), .. Chunk([.. "IEND"u8]),
        ];
        var seconds = Number(control, 20, 2) / (Number(control, 22, 2) is > 0 and var parts ? parts : 100.0);
        return new Layer(
            Size(control, 12), Size(control, 16), Size(control, 4), Size(control, 8), seconds,
            Blends: control.Span[25] == 1, (Disposal)control.Span[24], AsFile);
    }

    private static byte[] Chunk(byte[] typeAndData)
    {
        var crc = uint.MaxValue;
        foreach (var next in typeAndData)
            crc = CrcSteps[(byte)(crc ^ next)] ^ (crc >> 8);
        return [.. Bytes.Of(typeAndData.Length - 4, length: 4), .. typeAndData, .. Bytes.Of(~crc, length: 4)];
    }

    private static long Number(Memory<byte> data, int at, int length) => Bytes.ToNumber(data.Span.Slice(at, length));

    private static int Size(Memory<byte> data, int at) => int.CreateSaturating(Number(data, at, 4));
}
