using System.Globalization;
using HyperIqa.Data.Files;
using ImageMagick;

namespace HyperIqa.Data.Images;

/// <summary>Reads the main picture of a HEIC or AVIF file, in the range and the colours that the file states.</summary>
internal sealed class HeifDecoder : Decoder
{
    private readonly HeifFile file;

    // When libheif crops or turns a picture between two chroma samples, it stretches a limited range twice.
    private readonly bool transformsHere;

    public HeifDecoder(Stream stream, MagickFormat format, string name)
        : base(stream, format, name)
    {
        file = new HeifFile(ReadAllBytes());
        file.HideSequence();
        file.SpecifyColourMatrix();
        Source = new MemoryStream(file.Bytes);
        transformsHere = file.PrimaryProperties.Exists(box => box.Type is "av1C" or "hvcC")
            && file.PrimaryProperties.Exists(box => box.Type is "clap" or "irot" or "imir");
    }

    public override DecodedImage ReadPixels(int width, int height, int reduction)
    {
        var decoded = base.ReadPixels(width, height, reduction);
        return transformsHere
            ? new DecodedImage(file.PrimaryProperties.Aggregate(decoded.Image, Transform), Orientation: 1)
            : decoded;
    }

    protected override MagickReadSettings Settings()
    {
        var settings = base.Settings();
        if (transformsHere)
            settings.SetDefine(MagickFormat.Heic, "preserve-orientation", true);
        return settings;
    }

    // ImageMagick reads these formats only by name, and would copy a stream to the folder for temporary files.
    protected override void Load(MagickImage image, MagickReadSettings settings, bool headerOnly)
    {
        using var copy = MemoryFile.TryCreate(file.Bytes);
        if (copy is null)
            base.Load(image, settings, headerOnly);
        else if (headerOnly)
            image.Ping(copy.Path, settings);
        else
            image.Read(copy.Path, settings);
    }

    protected override RgbImage ToSrgb(MagickImage image)
    {
        // libheif stretches the range of colour pictures only.
        if (file.IsLimitedRangeGrey)
            image.Level(16, 235, Channels.RGB);
        var codePoints = image.HasProfile("icc") ? null : image.GetAttribute("heic:cicp")?.Split('/');
        var coding = codePoints is [var primaries, var transfer, ..]
            ? ColourCoding.FromCodePoints(Parse(primaries), Parse(transfer))
            : null;
        return Srgb.Convert(image, coding);
    }

    // libheif calls many valid files invalid: layers, sequences with alpha, predicted pictures and shared tiles.
    protected override bool IsUnsupported(MagickException error) =>
        !file.IsCutShort
        && (file.IsLayered || file.HasSequence || base.IsUnsupported(error)
            || error.Message.Contains("does not have the size signaled", StringComparison.Ordinal)
            || error.Message.Contains("Wrong tile image", StringComparison.Ordinal));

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
