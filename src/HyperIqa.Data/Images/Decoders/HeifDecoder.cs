using System.Globalization;
using HyperIqa.Data.Files;
using ImageMagick;

namespace HyperIqa.Data.Images.Decoders;

/// <summary>
/// Reads the sequence in a HEIC or AVIF file, or else each of its pictures, in the range and the colours that the file
/// states.
/// </summary>
internal sealed class HeifDecoder : SequenceDecoder
{
    private readonly HeifFile file;

    public HeifDecoder(Stream stream, MagickFormat format, string name)
        : base(stream, format, name)
    {
        file = new HeifFile(ReadAllBytes());
        file.SpecifyColourMatrix();
        Source = new MemoryStream(file.Contents);
    }

    // When libheif crops or turns a picture between two chroma samples, it stretches a limited range twice.
    private bool TransformsHere => file.PrimaryProperties.Exists(box => box.Type is "av1C" or "hvcC")
        && file.PrimaryProperties.Exists(box => box.Type is "clap" or "irot" or "imir");

    public override IEnumerable<Frame> ReadFrames(ImageReadOptions limits)
    {
        if (file.IsCutShort)
            throw Damaged("it ends before its pictures do");
        if (file.IsSequence && ReadSequence(limits) is var frames && (IsSequence || file.Pictures.Count == 0))
            return frames;
        file.HideSequence();
        return Enumerable.Range(0, Math.Max(1, file.Pictures.Count)).Select(index =>
        {
            file.MakePrimary(index);
            return ReadHeader(index);
        });
    }

    public override DecodedImage ReadPixels(Frame frame, int reduction)
    {
        if (!IsSequence)
            file.MakePrimary(frame.Index);
        var decoded = base.ReadPixels(frame, reduction);
        return TransformsHere
            ? new DecodedImage(file.PrimaryProperties.Aggregate(decoded.Image, Transform), Orientation: 1)
            : decoded;
    }

    protected override MagickReadSettings Settings()
    {
        var settings = base.Settings();
        if (TransformsHere)
            settings.SetDefine(MagickFormat.Heic, "preserve-orientation", true);
        return settings;
    }

    // ImageMagick reads these formats only by name, and would copy a stream to the folder for temporary files.
    protected override void Load(MagickImageCollection images, MagickReadSettings settings, bool headerOnly)
    {
        using var copy = MemoryFile.TryCreate(file.Contents);
        if (copy is null)
            base.Load(images, settings, headerOnly);
        else if (headerOnly)
            images.Ping(copy.Path, settings);
        else
            images.Read(copy.Path, settings);
    }

    protected override RgbImage ToSrgb(IMagickImage<byte> image)
    {
        // libheif stretches the range of colour pictures only.
        if (file.IsLimitedRangeGrey)
            image.Level(16, 235, Channels.RGB);
        var codePoints = image.HasProfile("icc") ? null : image.GetAttribute("heic:cicp")?.Split('/');
        var coding = codePoints is [var primaries, var transfer, ..]
            ? ColourCoding.FromCodePoints(Parse(primaries), Parse(transfer))
            : IsSequence && file.PrimaryProperties.Find(HeifFile.IsCodePoints) is { } stated
                ? ColourCoding.FromCodePoints((int)stated.Number(4, 2), (int)stated.Number(6, 2))
            : null;
        return Srgb.Convert(image, coding);
    }

    // libheif calls many valid files invalid: layers, sequences with alpha, predicted pictures and shared tiles.
    protected override bool IsUnsupported(MagickException error) =>
        file.IsLayered || file.IsSequence || base.IsUnsupported(error)
        || error.Message.Contains("does not have the size signaled", StringComparison.Ordinal)
        || error.Message.Contains("Wrong tile image", StringComparison.Ordinal);

    private static int Parse(string number) => int.Parse(number, CultureInfo.InvariantCulture);

    // The turn is in quarters anticlockwise. The mirror swaps top and bottom (0), or left and right (1).
    private RgbImage Transform(RgbImage image, Box property) => property.Type switch
    {
        "clap" => Crop(image, property),
        "irot" => Upright.Turn(image, (property.Number(0, 1) & 3) switch { 1 => 8, 2 => 3, 3 => 6, _ => 1 }),
        "imir" => Upright.Turn(image, (property.Number(0, 1) & 1) == 0 ? 4 : 2),
        _ => image,
    };

    // Four fractions: the width, the height, and how far right and down the middle moves.
    private RgbImage Crop(RgbImage image, Box aperture)
    {
        double Fraction(int index) => (double)(int)aperture.Number(8 * index, 4) / aperture.Number((8 * index) + 4, 4);

        (int Start, int Length) Span(int whole, double length, double shift)
        {
            var start = Math.Floor(((whole - length) / 2) + shift);
            var end = Math.Min(whole, start + Math.Round(length));
            start = Math.Max(0, start);
            return end > start ? ((int)start, (int)(end - start)) : throw Damaged("its crop is outside the picture");
        }

        var (left, width) = Span(image.Width, Fraction(0), Fraction(2));
        var (top, height) = Span(image.Height, Fraction(1), Fraction(3));
        return image.Crop(left, top, width, height);
    }
}
