using ImageMagick;

namespace HyperIqa.Data.Images.Decoders;

/// <summary>Finds transparency that ImageMagick misses, and refuses colour spaces that it takes for RGB.</summary>
internal sealed class Jpeg2000Decoder(Stream stream, MagickFormat format, string name) : Decoder(stream, format, name)
{
    // The header comes before the pixels, and is this long only with a very large profile.
    private const int MaxHeaderLength = 4 << 20;

    private const int TransparentColour = 2;

    private List<Box> header = [];

    public override IEnumerable<Frame> ReadFrames(ImageReadOptions limits)
    {
        if (Source.ReadAt(0, 1) is [0])
            header = Box.Inside(Box.ReadAll(Source.ReadAt(0, MaxHeaderLength)), "jp2h");
        if (Find("colr") is { } colour && !IsRgbOrGrey(colour))
            throw Unsupported("its colours are neither RGB nor grey");
        return base.ReadFrames(limits);
    }

    protected override MagickReadSettings Settings()
    {
        var settings = base.Settings();
        // With nothing to say what it is, a channel after the colours is alpha.
        if (Find("cdef") is null)
            settings.SetDefine(MagickFormat.Jp2, "assume-alpha", true);
        return settings;
    }

    protected override RgbImage ToSrgb(IMagickImage<byte> image)
    {
        // The opacity box: its kind, a count of channels, and the colour.
        if (Find("opct") is { } opacity && opacity.Number(0, 1) == TransparentColour)
        {
            var key = opacity.Body.Span[1..] switch
            {
                [1, var grey] when image.Depth == 8 => new MagickColor(grey, grey, grey),
                [3, var red, var green, var blue] when image.Depth == 8 => new MagickColor(red, green, blue),
                _ => throw Unsupported("a transparent colour that is not 8-bit"),
            };
            image.Transparent(key);
        }
        return base.ToSrgb(image);
    }

    // A colour space is given by a number (16 sRGB, 17 grey, 18 sYCC), or else by an ICC profile.
    private static bool IsRgbOrGrey(Box colour) => colour.Number(0, 1) == 1
        ? colour.Number(3, 4) is 0 or 16 or 17 or 18
        : !colour.Body.Span[Math.Min(3 + 16, colour.Body.Length)..].StartsWith("CMYK"u8);

    private Box? Find(string type) => header.Find(box => box.Type == type);
}
