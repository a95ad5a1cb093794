using System.Text.RegularExpressions;
using ImageMagick;

namespace HyperIqa.Data.Images;

/// <summary>Decodes previews at a fraction of the size, and reads a file that lacks only its end marker.</summary>
internal sealed partial class JpegDecoder(Stream stream, string name) : Decoder(stream, MagickFormat.Jpeg, name)
{
    private bool endMarkerAdded;

    public override DecodedImage ReadPixels(int width, int height, int? previewSide)
    {
        var settings = Settings();
        var reduction = previewSide is { } side ? Resampler.Reduction(Math.Min(width, height), side) : 1;
        if (reduction > 1)
            settings.SetDefine(MagickFormat.Jpeg, "size", $"{width / reduction}x{height / reduction}");

        using var image = ReadWithOrWithoutEndMarker(settings);
        // Lossless JPEG takes no notice of the hint.
        return new DecodedImage(ToSrgb(image), (int)image.Orientation, image.Width == width ? 1 : reduction);
    }

    // Without the marker, data left over means that the last rows were made from bytes that were never pixels.
    protected override bool MeansLostPixels(MagickException warning) =>
        base.MeansLostPixels(warning) || (endMarkerAdded && DataLeftOver().IsMatch(warning.Message));

    private MagickImage ReadWithOrWithoutEndMarker(MagickReadSettings settings)
    {
        try
        {
            return Read(settings);
        }
        catch (MagickException error) when (error is not MagickResourceLimitErrorException)
        {
            if (JpegScans.WithEndMarker(ReadAllBytes()) is not { } whole)
                throw;
            Source = new MemoryStream(whole);
            endMarkerAdded = true;
            return Read(settings);
        }
    }

    [GeneratedRegex(@"\d\d+ extraneous bytes before marker 0xd9")]
    private static partial Regex DataLeftOver();
}
