using ImageMagick;

namespace HyperIqa.Data.Images.Decoders;

/// <summary>Finds the layers of a GIF (GIF89a, sections 17 to 27).</summary>
internal sealed class GifDecoder(Stream stream, string name) : AnimationDecoder(stream, MagickFormat.Gif, name)
{
    private const int HeaderLength = 13, DescriptorLength = 10;
    private const byte Extension = 0x21, Descriptor = 0x2C, Trailer = 0x3B;
    private const byte GraphicControl = 0xF9;

    protected override Animation Parse(byte[] file)
    {
        List<Layer> layers = [];
        var at = HeaderLength + PaletteLength(file.ElementAtOrDefault(10));
        var (palette, imageEnd) = (10..at, 0);
        byte[] control = [], profile = [];
        while (at < file.Length && file[at] != Trailer && layers.Count <= 2 * Frame.MaxCount)
        {
            var start = at++;
            if (file[start] == Extension)
            {
                at = EndOfBlocks(file, start + 2);
                if (file[start + 1] == GraphicControl && at - start >= 8)
                    control = file[start..at];
                else if (file.AsSpan(start + 3).StartsWith("ICCRGBG1012"u8))
                    profile = file[start..at];
            }
            else if (file[start] == Descriptor)
            {
                var data = start + DescriptorLength + PaletteLength(file.ElementAtOrDefault(start + 9));
                at = imageEnd = EndOfBlocks(file, data + 1);
                layers.Add(LayerOf(file, palette, profile, control, file.AsMemory(start..at)));
                control = [];
            }
        }
        if (at == file.Length && at == imageEnd)
            Warn("the GIF has no end marker, so frames may be missing.");
        else if (at >= file.Length)
            throw Damaged("it has no end");

        // The format allows a file with no frame, and a frame with no pixels.
        layers.RemoveAll(layer => layer.Width == 0 || layer.Height == 0);
        return layers.Count > 0 ? OnCanvas(Word(file, 6), Word(file, 8), layers) : throw Unsupported("no picture");
    }

    private static Animation OnCanvas(int width, int height, List<Layer> layers)
    {
        // Some programs write too small a canvas, or none. Browsers then show the whole first frame.
        var first = layers[0];
        if (width == 0 || height == 0)
            return new Animation(first.Left + first.Width, first.Top + first.Height, layers);

        // A picture in more than 256 colours is stored as tiles with no pause between them.
        var room = ((long)width * height) - ((long)first.Width * first.Height);
        var tiles = 1;
        while (tiles < layers.Count && layers[tiles - 1].Seconds == 0
            && (room -= (long)layers[tiles].Width * layers[tiles].Height) >= 0)
        {
            tiles++;
        }
        return new Animation(Math.Max(width, first.Width), Math.Max(height, first.Height), layers, tiles);
    }

    /// <param name="palette">The header from its flags on, with the palette that the layers share.</param>
    /// <param name="image">The descriptor, which starts with the rectangle, and the coded pixels.</param>
    private static Layer LayerOf(byte[] file, Range palette, byte[] profile, byte[] control, Memory<byte> image)
    {
        var (flags, hundredths) = control is [] ? (0, 0) : (control[3], Word(control, 4));
        var disposal = ((flags >> 2) & 7) switch
        {
            2 => Disposal.Clear,
            3 or 4 => Disposal.Restore,
            _ => Disposal.Keep,
        };
        byte[] AsFile() =>
        [
            .. "GIF89a"u8, .. image.Span[5..9], .. file[palette], .. profile, .. control,
            Descriptor, 0, 0, 0, 0, .. image.Span[5..], Trailer,
        ];
        return new Layer(
            Word(image.Span, 1), Word(image.Span, 3), Word(image.Span, 5), Word(image.Span, 7), hundredths / 100.0,
            Blends: true, disposal, AsFile);
    }

    private static int Word(ReadOnlySpan<byte> bytes, int at) => bytes[at] | (bytes[at + 1] << 8);

    private static int PaletteLength(byte flags) => flags >= 0x80 ? 3 * (2 << (flags & 7)) : 0;

    // Data comes in blocks that each start with their length, up to an empty one.
    private int EndOfBlocks(byte[] file, int at)
    {
        while (at < file.Length && file[at] > 0)
            at += 1 + file[at];
        return at < file.Length ? at + 1 : throw Damaged("it ends inside a frame");
    }
}
