using System.Text.RegularExpressions;
using ImageMagick;

namespace HyperIqa.Data.Images;

/// <summary>The picture as it is stored.</summary>
/// <param name="Orientation">As in EXIF.</param>
/// <param name="Reduction">How many times smaller it came out on the way to a preview.</param>
internal readonly record struct DecodedImage(RgbImage Image, int Orientation, int Reduction = 1);

/// <summary>
/// Decodes the picture in one file with ImageMagick. It is given a stream and a format, never the user's name, since
/// it would read <c>a[0].png</c>, <c>png:x</c> and <c>@x</c> as instructions. Each subclass corrects what ImageMagick
/// gets wrong in one format.
/// </summary>
internal partial class Decoder(Stream stream, MagickFormat format, string name)
{
    // Callers spread images over the cores themselves.
    static Decoder() => ResourceLimits.Thread = 1;

    /// <inheritdoc cref="OpenedImage.FrameCount"/>
    public virtual int FrameCount => 1;

    /// <inheritdoc cref="OpenedImage.Durations"/>
    public virtual IReadOnlyList<double>? Durations => null;

    /// <inheritdoc cref="OpenedImage.Warnings"/>
    public List<string> Warnings { get; } = [];

    /// <summary>What ImageMagick reads: the file, or a corrected copy of it.</summary>
    protected Stream Source { get; set; } = stream;

    protected string Name { get; } = name;

    private string FormatName => format.ToString().ToUpperInvariant();

    public static Decoder For(Stream stream, string name)
    {
        var head = stream.ReadAt(0, ImageFormats.HeadLength);
        var format = ImageFormats.Detect(head, name) ?? throw new UnreadableImageException(
            head is [] ? ErrorKind.DamagedImage : ErrorKind.UnsupportedImage, name, ImageFormats.Explain(head, name));
        return format switch
        {
            MagickFormat.Jpeg => new JpegDecoder(stream, name),
            MagickFormat.Png => new PngDecoder(stream, name),
            MagickFormat.Gif => new GifDecoder(stream, name),
            MagickFormat.Jxl => new JxlDecoder(stream, name),
            MagickFormat.Tiff or MagickFormat.Tiff64 => new TiffDecoder(stream, format, name),
            MagickFormat.Heic or MagickFormat.Avif => new HeifDecoder(stream, format, name),
            MagickFormat.Jp2 or MagickFormat.J2k => new Jpeg2000Decoder(stream, format, name),
            _ => new Decoder(stream, format, name),
        };
    }

    /// <summary>The stored size, from the header alone. Call it first.</summary>
    public virtual (long Width, long Height) ReadSize()
    {
        using var header = Ping();
        return (header.Width, header.Height);
    }

    /// <param name="reduction">How many times smaller a JPEG may come out.</param>
    public virtual DecodedImage ReadPixels(int width, int height, int reduction)
    {
        using var image = Read(Settings());
        return new DecodedImage(ToSrgb(image), (int)image.Orientation);
    }

    /// <summary>Tells a valid file that ImageMagick cannot read from a damaged one.</summary>
    public UnreadableImageException Explain(MagickException error) =>
        IsUnsupported(error) ? Unsupported(Detail(error), error) : Damaged(Detail(error), error);

    protected virtual bool IsUnsupported(MagickException error) => MissingFeature().IsMatch(error.Message);

    protected virtual MagickReadSettings Settings()
    {
        var settings = new MagickReadSettings { Format = format, FrameIndex = 0, FrameCount = 1 };
        // Many programs write a wrong length in this header. Missing pixels are still noticed.
        settings.SetDefine(MagickFormat.Bmp, "ignore-filesize", true);
        return settings;
    }

    protected virtual RgbImage ToSrgb(MagickImage image) => Srgb.Convert(image);

    protected virtual void Load(MagickImage image, MagickReadSettings settings, bool headerOnly)
    {
        Source.Position = 0;
        if (headerOnly)
            image.Ping(Source, settings);
        else
            image.Read(Source, settings);
    }

    /// <summary>Whether one of ImageMagick's warnings means that part of the picture is made up.</summary>
    protected virtual bool MeansLostPixels(MagickException warning) => LostPixels().IsMatch(warning.Message);

    protected MagickImage Ping() => Open(Settings(), headerOnly: true);

    protected MagickImage Read(MagickReadSettings settings) => Open(settings, headerOnly: false);

    protected MagickException? FindLoss(WarningEventArgs warning) =>
        warning.Exception.RelatedExceptions.Prepend(warning.Exception).FirstOrDefault(MeansLostPixels);

    /// <summary>A copy of the file, to be corrected.</summary>
    protected byte[] ReadAllBytes()
    {
        if (Source.Length > Array.MaxLength)
        {
            throw new UnreadableImageException(
                ErrorKind.ImageTooLarge, Name, $"this kind of {FormatName} is limited to 2 GB. Shrink it first.");
        }
        return Source.ReadAt(0, (int)Source.Length);
    }

    protected UnreadableImageException Damaged(string detail, Exception? error = null) => new(
        ErrorKind.DamagedImage,
        Name,
        $"the {FormatName} data is cut short or damaged ({detail}). Copy or download the file again.",
        error);

    protected UnreadableImageException Unsupported(string detail, Exception? error = null) => new(
        ErrorKind.UnsupportedImage,
        Name,
        $"the file looks valid, but this kind of {FormatName} is unsupported ({detail}). Convert it to PNG first.",
        error);

    private static string Detail(MagickException error) =>
        SourceOfMessage().Replace(error.Message, "").ReplaceLineEndings("").Trim(' ', '.', ':');

    private MagickImage Open(MagickReadSettings settings, bool headerOnly)
    {
        var image = new MagickImage();
        try
        {
            MagickException? loss = null;
            if (!headerOnly)
                image.Warning += (_, warning) => loss ??= FindLoss(warning);
            Load(image, settings, headerOnly);
            if (loss is not null)
                throw loss;
            return image.Width > 0 && image.Height > 0 ? image : throw Damaged("no pixels");
        }
        catch
        {
            image.Dispose();
            throw;
        }
    }

    // ImageMagick only warns of these, and fills the gap with grey. Its other warnings are about metadata.
    [GeneratedRegex(
        "premature end|unexpected end|insufficient image data|not enough (image )?data|bad (huffman|arithmetic) code"
        + "|instead of RST|corrupt image|read error",
        RegexOptions.IgnoreCase)]
    private static partial Regex LostPixels();

    // To libjpeg, random bytes are an "unsupported marker".
    [GeneratedRegex(
        "unsupported(?! marker)|not ?(supported|configured|implemented)|no ?decode", RegexOptions.IgnoreCase)]
    private static partial Regex MissingFeature();

    [GeneratedRegex(@"\s*(`[^']*'\s*)?(\([^)]*\)\s*)?@ (error|warning|fatal)/.*", RegexOptions.Singleline)]
    private static partial Regex SourceOfMessage();
}
