using System.Text.RegularExpressions;
using ImageMagick;

namespace HyperIqa.Data.Images;

/// <summary>
/// Decodes the first frame of one file with ImageMagick. It is given a stream and a format, never a name, since
/// it would read <c>a[0].png</c>, <c>png:x</c> and <c>@x</c> as instructions.
/// </summary>
internal sealed partial class Decoder(Stream stream, MagickFormat format, string name)
{
    // A preview is decoded to no less than this multiple of its size, so that the resampler still sets the look.
    private const int JpegMargin = 2;

    // Callers spread images over the cores themselves.
    static Decoder() => ResourceLimits.Thread = 1;

    /// <summary>The stored size, from the header alone.</summary>
    public (long Width, long Height) ReadSize()
    {
        using var header = new MagickImage();
        stream.Position = 0;
        header.Ping(stream, Settings());
        return header.Width > 0 && header.Height > 0
            ? (header.Width, header.Height)
            : throw Damaged(name, format, null);
    }

    /// <returns>
    /// The image as it is stored, its EXIF orientation, and how many times smaller it came out on the way to
    /// <paramref name="previewSide"/>.
    /// </returns>
    public (RgbImage Image, int Orientation, int Reduction) ReadPixels(int width, int height, int? previewSide)
    {
        var settings = Settings();
        var reduction = 1;
        if (format == MagickFormat.Jpeg && previewSide is { } side)
        {
            while (reduction < 8 && Math.Min(width, height) / (reduction * 2) >= (long)side * JpegMargin)
                reduction *= 2;
            if (reduction > 1)
                settings.SetDefine(MagickFormat.Jpeg, "size", $"{width / reduction}x{height / reduction}");
        }

        using var image = new MagickImage();
        MagickException? loss = null;
        image.Warning += (_, warning) =>
            loss ??= warning.Exception.RelatedExceptions.Prepend(warning.Exception)
                .FirstOrDefault(each => LostPixels().IsMatch(each.Message));
        stream.Position = 0;
        image.Read(stream, settings);
        if (loss is not null || image.Width == 0 || image.Height == 0)
            throw Damaged(name, format, loss);

        // Lossless JPEG takes no notice of the hint.
        if (image.Width == width)
            reduction = 1;
        return (Srgb.Convert(image), (int)image.Orientation, reduction);
    }

    public static UnreadableImageException Damaged(string name, MagickFormat format, MagickException? error)
    {
        var detail = SourceOfMessage().Replace(error?.Message ?? "no pixels", "").Trim(' ', '.', ':');
        var kind = format.ToString().ToUpperInvariant();
        return new UnreadableImageException(
            name, $"the {kind} data is cut short or damaged ({detail}). Copy or download the file again.", error);
    }

    private MagickReadSettings Settings()
    {
        var settings = new MagickReadSettings { Format = format, FrameIndex = 0, FrameCount = 1 };
        // Many programs write a wrong length in this header. Missing pixels are still noticed.
        settings.SetDefine(MagickFormat.Bmp, "ignore-filesize", true);
        settings.SetDefine(MagickFormat.Tiff, "ignore-layers", true);
        return settings;
    }

    // ImageMagick only warns of these, and fills the gap with grey. Its other warnings are about metadata.
    [GeneratedRegex(
        "premature end|unexpected end|insufficient image data|not enough (image )?data|bad (huffman|arithmetic) code"
        + "|instead of RST|corrupt image|read error",
        RegexOptions.IgnoreCase)]
    private static partial Regex LostPixels();

    [GeneratedRegex(@"\s*(`[^']*'\s*)?(\([^)]*\)\s*)?@ (error|warning|fatal)/.*", RegexOptions.Singleline)]
    private static partial Regex SourceOfMessage();
}
