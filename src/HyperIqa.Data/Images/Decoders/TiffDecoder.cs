using System.Numerics;
using System.Text.RegularExpressions;
using ImageMagick;

namespace HyperIqa.Data.Images.Decoders;

/// <summary>Reads each page that is not marked as a preview, and refuses what ImageMagick would misread.</summary>
internal sealed partial class TiffDecoder(Stream stream, MagickFormat format, string name)
    : Decoder(stream, format, name)
{
    // Highlights may pass white. When more of the picture than this is far past it, white is not 1.
    private const double MaxShareFarPastWhite = 0.05;

    private const int UnsignedIntegers = 1, FloatingPoint = 3;

    private readonly Stream file = stream;
    private List<TiffPage> pages = [];
    private TiffPage? current;

    public override IEnumerable<Frame> ReadFrames(ImageReadOptions limits)
    {
        var all = TiffPage.ReadAll(file).Take(Frame.MaxCount + 1).ToList();
        if (all.Exists(page => page.IsCameraRaw))
            throw new UnreadableImageException(ErrorKind.UnsupportedImage, Name, ImageFormats.CameraRaw);
        if (all.Count > Frame.MaxCount)
            throw Unsupported($"over {Frame.MaxCount} pages and previews");
        all.RemoveAll(page => page.IsBelowPage);
        if (all.FindIndex(page => !page.IsWhole) is >= 0 and var lost)
            throw Damaged($"page {lost + 1} is missing");
        pages = all.FindAll(page => !page.IsPreviewOrMask) is [_, ..] found ? found : all;
        return pages.Select((page, index) =>
        {
            Select(page);
            var frame = ReadHeader(index);

            // libtiff holds a whole tile with all its bands, and the page may be one strip.
            var bands = Math.Max(1.0, page[TiffTag.SamplesPerPixel]);
            var bytes = bands * Math.Ceiling(page[TiffTag.BitsPerSample] / 8.0);
            var tile = (double)page[TiffTag.TileWidth] * page[TiffTag.TileLength];
            var perPixel = 3 + bands + (tile > 0 ? 0 : bytes);
            return frame with { Bytes = Math.Max(frame.Bytes, perPixel * frame.Width * frame.Height) + (bytes * tile) };
        });
    }

    public override DecodedImage ReadPixels(Frame frame, int reduction)
    {
        var page = pages[frame.Index];
        Select(page);
        var decoded = base.ReadPixels(frame, reduction);
        if (page[TiffTag.SampleFormat] == FloatingPoint && IsFarPastWhite(decoded.Image))
        {
            throw new UnreadableImageException(
                ErrorKind.UnsupportedImage,
                Name,
                "floating-point values far above 1, which is white, are unsupported. "
                + "Scale them to run from 0 to 1, or save the image with 8 or 16 bits.");
        }
        return decoded;
    }

    /// <summary>Our ImageMagick keeps 8 bits, so it is told that the page has 8, and is twice as wide.</summary>
    public override Vector4[]? ReadDeepSamples(Frame frame)
    {
        var page = pages[frame.Index];
        if (page[TiffTag.BitsPerSample] != 16 || page[TiffTag.SampleFormat] > UnsignedIntegers
            || page[TiffTag.Photometric] > 2 || page[TiffTag.ExtraSamples] == 1)
        {
            return null;
        }
        Select(
            page, (TiffTag.BitsPerSample, 8), (TiffTag.Width, 2 * frame.Width), (TiffTag.Predictor, null),
            (TiffTag.TileWidth, 2 * page[TiffTag.TileWidth]), (TiffTag.Photometric, page.Colours == 1 ? 1 : 2));
        Ping(Settings()).Dispose();
        using var images = Read(Settings());
        Select(page);
        using var pixels = images[0].GetPixelsUnsafe();
        var (bytes, stored, width) = (pixels.ToArray()!, (int)images[0].ChannelCount, (int)frame.Width);

        // A predictor stores each sample as its difference from the one on its left, within a tile.
        var run = page[TiffTag.Predictor] != 2 ? 1 : page[TiffTag.TileWidth] is > 0 and var tile ? tile : width;
        var (isPlanar, channels) = (page.IsPlanar, page.Colours + (page.HasAlpha ? 1 : 0));
        var samples = new ushort[width * frame.Height * channels];
        for (var at = 0; at < samples.Length; at++)
        {
            var (pixel, channel) = Math.DivRem(at, channels);
            var first = (2 * pixel * stored) + (isPlanar ? channel : 2 * channel);
            var value = Bytes.ToNumber([bytes[first], bytes[first + (isPlanar ? stored : 1)]], page.IsBigEndian);
            samples[at] = (ushort)(value + (pixel % width % run > 0 ? samples[at - channels] : 0));
        }
        var flip = page[TiffTag.Photometric] == 0 ? ushort.MaxValue : 0;
        return DeepColour.Interleave(
            samples.Length / channels, channels, at => samples[at] ^ (at % channels == 0 ? flip : 0), ushort.MaxValue);
    }

    protected override MagickReadSettings Settings()
    {
        var settings = base.Settings();
        settings.SetDefine(MagickFormat.Tiff, "ignore-layers", true);
        return settings;
    }

    protected override bool IsUnsupported(MagickException error) =>
        current is not null && current.DataEnd <= file.Length
        && (base.IsUnsupported(error) || MissingTiffFeature().IsMatch(error.Message));

    /// <summary>Has ImageMagick read this page. It misreads planes beyond the colours and alpha, so those go.</summary>
    private void Select(TiffPage page, params (TiffTag, long?)[] changes)
    {
        current = page;
        var used = page.Colours + (page.HasAlpha ? 1 : 0);
        if (page.IsPlanar && page[TiffTag.SamplesPerPixel] > used)
        {
            var alpha = page.HasAlpha ? page[TiffTag.ExtraSamples] : (long?)null;
            changes = [.. changes, (TiffTag.SamplesPerPixel, used), (TiffTag.ExtraSamples, alpha)];
        }
        if (page is { IsPlanar: true, Colours: 1, HasAlpha: true })
            throw Unsupported("grey with alpha in a separate plane");
        Source = page.Alone(changes);
    }

    private bool IsFarPastWhite(RgbImage clipped)
    {
        var allowed = clipped.Pixels.Length * MaxShareFarPastWhite;
        if (clipped.Pixels.AsSpan().Count(byte.MaxValue) <= allowed)
            return false;

        // On this scale, each level is the stored value itself, rounded.
        var settings = Settings();
        settings.SetDefine("quantum:minimum", "0");
        settings.SetDefine("quantum:maximum", "255");
        using var images = Read(settings);
        images[0].HasAlpha = false;
        return Srgb.Export(images[0]).Pixels.Count(level => level > 2) > allowed;
    }

    [GeneratedRegex(
        "from a tiled image|can ?not handle|MaximumChannels|SETGET_UNDEFINED|AlphaChannel", RegexOptions.IgnoreCase)]
    private static partial Regex MissingTiffFeature();
}
