using System.Text.RegularExpressions;
using ImageMagick;

namespace HyperIqa.Data.Images;

/// <summary>Reads the first page that is not a preview, and refuses what ImageMagick would misread.</summary>
internal sealed partial class TiffDecoder(Stream stream, MagickFormat format, string name)
    : Decoder(stream, format, name)
{
    // Highlights may pass white. When more of the picture than this is far past it, white is not 1.
    private const double MaxShareFarPastWhite = 0.05;

    private TiffPage? page;

    public override (long Width, long Height) ReadSize()
    {
        var pages = TiffPage.ReadAll(Source);
        if (pages.Exists(each => each.IsCameraRaw))
            throw new UnreadableImageException(ErrorKind.UnsupportedImage, Name, ImageFormats.CameraRaw);
        page = pages.Find(each => !each.IsPreviewOrMask) ?? pages.FirstOrDefault();
        if (page is { IsGreyWithSeparatePlanes: true })
            throw Unsupported("grey with other channels in separate planes");
        if (page is not null && page.Offset != pages[0].Offset)
        {
            var file = ReadAllBytes();
            new TiffLayout(file).SetFirstPage(file, page.Offset);
            Source = new MemoryStream(file);
        }
        return base.ReadSize();
    }

    public override DecodedImage ReadPixels(int width, int height, int reduction)
    {
        var decoded = base.ReadPixels(width, height, reduction);
        if (page is { IsFloatingPoint: true } && IsFarPastWhite(decoded.Image))
        {
            throw new UnreadableImageException(
                ErrorKind.UnsupportedImage,
                Name,
                "floating-point values far above 1, which is white, are unsupported. "
                + "Scale them to run from 0 to 1, or save the image with 8 or 16 bits.");
        }
        return decoded;
    }

    protected override MagickReadSettings Settings()
    {
        var settings = base.Settings();
        settings.SetDefine(MagickFormat.Tiff, "ignore-layers", true);
        return settings;
    }

    protected override bool IsUnsupported(MagickException error) =>
        page is not null && page.End <= Source.Length
        && (base.IsUnsupported(error) || MissingTiffFeature().IsMatch(error.Message));

    private bool IsFarPastWhite(RgbImage clipped)
    {
        var allowed = clipped.Pixels.Length * MaxShareFarPastWhite;
        if (clipped.Pixels.AsSpan().Count(byte.MaxValue) <= allowed)
            return false;

        // On this scale, each level is the stored value itself, rounded.
        var settings = Settings();
        settings.SetDefine("quantum:minimum", "0");
        settings.SetDefine("quantum:maximum", "255");
        using var image = Read(settings);
        image.HasAlpha = false;
        return Srgb.Export(image).Pixels.Count(level => level > 2) > allowed;
    }

    [GeneratedRegex("from a tiled image|can ?not handle|MaximumChannels|SETGET_UNDEFINED", RegexOptions.IgnoreCase)]
    private static partial Regex MissingTiffFeature();
}
