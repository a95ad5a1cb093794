using System.Numerics;
using System.Text.RegularExpressions;
using ImageMagick;

namespace HyperIqa.Data.Images.Decoders;

/// <summary>The picture as it is stored.</summary>
/// <param name="Orientation">As in EXIF.</param>
/// <param name="Reduction">How many times smaller it came out on the way to a preview.</param>
internal readonly record struct DecodedImage(RgbImage Image, int Orientation, int Reduction = 1);

/// <summary>
/// Decodes the pictures in one file with ImageMagick. It is given a stream and a format, never the user's name, since
/// it would read <c>a[0].png</c>, <c>png:x</c> and <c>@x</c> as instructions. Each subclass corrects what ImageMagick
/// gets wrong in one format.
/// </summary>
internal partial class Decoder(Stream stream, MagickFormat format, string name)
{
    // What ImageMagick says of a header is about metadata, also when it says it again beside the pixels.
    private readonly HashSet<string> headerWarnings = [];

    // Callers spread images over the cores themselves.
    static Decoder() => ResourceLimits.Thread = 1;

    /// <inheritdoc cref="OpenedImage.Warnings"/>
    public List<string> Warnings { get; } = [];

    /// <summary>How many bits each sample has in the picture that was decoded last.</summary>
    public int Depth { get; protected set; }

    /// <summary>What ImageMagick reads: the file, or a corrected copy of it.</summary>
    protected Stream Source { get; set; } = stream;

    protected MagickFormat Format { get; } = format;

    protected string Name { get; } = name;

    /// <summary>The peak memory of decoding, with the codec's own buffers, as measured for RGB with alpha.</summary>
    protected virtual double BytesPerPixel => Format switch
    {
        MagickFormat.Jxl => 40,
        MagickFormat.Jp2 or MagickFormat.J2k => 24,
        MagickFormat.Heic or MagickFormat.Avif => 20,
        _ => 10,
    };

    private string FormatName => Format.ToString().ToUpperInvariant();

    public static Decoder For(Stream stream, string name)
    {
        var head = stream.ReadAt(0, ImageFormats.HeadLength);
        var format = ImageFormats.Detect(head, name) ?? throw new UnreadableImageException(
            head is [] ? ErrorKind.DamagedImage : ErrorKind.UnsupportedImage, name, ImageFormats.Explain(head, name));
        return format switch
        {
            MagickFormat.Jpeg => new JpegDecoder(stream, name),
            MagickFormat.Png when ApngDecoder.IsAnimated(stream) => new ApngDecoder(stream, name),
            MagickFormat.Png => new PngDecoder(stream, name),
            MagickFormat.WebP when AnimatedWebPDecoder.IsAnimated(head) => new AnimatedWebPDecoder(stream, name),
            MagickFormat.Gif => new GifDecoder(stream, name),
            MagickFormat.Jxl => new JxlDecoder(stream, name),
            MagickFormat.Pnm => new PnmDecoder(stream, name),
            MagickFormat.Tiff or MagickFormat.Tiff64 => new TiffDecoder(stream, format, name),
            MagickFormat.Heic or MagickFormat.Avif => new HeifDecoder(stream, format, name),
            MagickFormat.Jp2 or MagickFormat.J2k => new Jpeg2000Decoder(stream, format, name),
            _ => new Decoder(stream, format, name),
        };
    }

    /// <summary>Lists at least one picture, from the headers alone. Call it first.</summary>
    public virtual IEnumerable<Frame> ReadFrames(ImageReadOptions limits) => [ReadHeader(index: 0)];

    /// <param name="reduction">How many times smaller a JPEG may come out.</param>
    public virtual DecodedImage ReadPixels(Frame frame, int reduction)
    {
        using var images = Read(Settings());
        return Convert(images[0]);
    }

    /// <summary>
    /// The samples of the picture that was decoded last, if it has more than 8 bits and they can be had. They are red,
    /// green, blue and alpha from 0 to 1, in the file's own colours and orientation.
    /// </summary>
    public virtual Vector4[]? ReadDeepSamples(Frame frame) => null;

    /// <summary>Brings pixels in the colours of the picture that was decoded last to sRGB.</summary>
    public RgbImage ToSrgb(RgbImage stored)
    {
        using var header = Ping(Settings());
        using var image = new MagickImage();
        image.ReadPixels(
            stored.Pixels,
            new PixelReadSettings((uint)stored.Width, (uint)stored.Height, StorageType.Char, PixelMapping.RGB));
        if (header[0].GetProfile("icc") is { } profile)
        {
            if (header[0].ColorSpace is ColorSpace.Gray or ColorSpace.LinearGray)
                image.ColorSpace = ColorSpace.Gray;
            image.SetProfile(new ImageProfile("icc", profile.ToByteArray()));
        }
        return ToSrgb(image);
    }

    /// <summary>Tells a valid file that ImageMagick cannot read from a damaged one.</summary>
    public UnreadableImageException Explain(MagickException error) =>
        IsUnsupported(error) ? Unsupported(Detail(error), error) : Damaged(Detail(error), error);

    protected virtual bool IsUnsupported(MagickException error) => MissingFeature().IsMatch(error.Message);

    protected virtual MagickReadSettings Settings()
    {
        var settings = new MagickReadSettings { Format = Format, FrameIndex = 0, FrameCount = 1 };
        // Many programs write a wrong length in this header. Missing pixels are still noticed.
        settings.SetDefine(MagickFormat.Bmp, "ignore-filesize", true);
        return settings;
    }

    protected virtual RgbImage ToSrgb(IMagickImage<byte> image) => Srgb.Convert(image);

    protected virtual void Load(MagickImageCollection images, MagickReadSettings settings, bool headerOnly)
    {
        Source.Position = 0;
        if (headerOnly)
            images.Ping(Source, settings);
        else
            images.Read(Source, settings);
    }

    protected Frame ReadHeader(int index)
    {
        using var header = Ping(Settings());
        var (width, height) = (header[0].Width, header[0].Height);
        return new Frame(index, width, height, BytesPerPixel * width * height);
    }

    protected DecodedImage Convert(IMagickImage<byte> image)
    {
        Depth = (int)image.Depth;
        return new DecodedImage(ToSrgb(image), (int)image.Orientation);
    }

    protected MagickImageCollection Ping(MagickReadSettings settings) => Open(settings, headerOnly: true);

    protected MagickImageCollection Read(MagickReadSettings settings) => Open(settings, headerOnly: false);

    /// <summary>A few are enough, since a damaged file can draw a complaint at every row.</summary>
    protected void Warn(string warning)
    {
        const int most = 3;
        if (Warnings.Count < most && !Warnings.Contains(warning))
            Warnings.Add(warning);
    }

    /// <summary>A copy of the file, to be corrected or taken apart.</summary>
    protected byte[] ReadAllBytes() => Source.Length <= Array.MaxLength
        ? Source.ReadAt(0, (int)Source.Length)
        : throw new UnreadableImageException(
            ErrorKind.ImageTooLarge, Name, $"this kind of {FormatName} is limited to 2 GB. Shrink it first.");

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

    private MagickImageCollection Open(MagickReadSettings settings, bool headerOnly)
    {
        var images = new MagickImageCollection();
        try
        {
            List<MagickException> said = [];
            images.Warning += (_, each) => said.AddRange([each.Exception, .. each.Exception.RelatedExceptions]);
            Load(images, settings, headerOnly);
            if (headerOnly)
                headerWarnings.UnionWith(said.Select(Detail));
            else if (said.Find(warning => LostPixels().IsMatch(warning.Message)) is { } loss)
                throw loss;
            foreach (var complaint in said.Select(Detail).Except(headerWarnings))
            {
                if (AboutPixels().IsMatch(complaint))
                    Warn($"the {FormatName} decoder complained: {complaint}.");
            }
            return images is [{ Width: > 0, Height: > 0 }, ..] ? images : throw Damaged("no pixels");
        }
        catch
        {
            images.Dispose();
            throw;
        }
    }

    // When the data ends before the picture does, ImageMagick only warns, and fills the gap with grey.
    [GeneratedRegex(
        "premature end|premature EOF|unexpected end|insufficient image data|not enough (image )?data|corrupt image"
        + "|read error",
        RegexOptions.IgnoreCase)]
    private static partial Regex LostPixels();

    // The other warnings are about metadata, or about a way of coding that is unusual but sound.
    [GeneratedRegex(
        "corrupt|IDAT|image data|palette index|bad code|length mismatch|premature|inconsistent|uncompressed data",
        RegexOptions.IgnoreCase)]
    private static partial Regex AboutPixels();

    // To libjpeg, random bytes are an "unsupported marker".
    [GeneratedRegex(
        "unsupported(?! marker)|not ?(supported|configured|implemented)|no ?decode", RegexOptions.IgnoreCase)]
    private static partial Regex MissingFeature();

    [GeneratedRegex(@"\s*(`[^']*'\s*)?(\([^)]*\)\s*)?@ (error|warning|fatal)/.*", RegexOptions.Singleline)]
    private static partial Regex SourceOfMessage();
}
