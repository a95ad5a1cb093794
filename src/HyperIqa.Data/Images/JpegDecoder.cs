using System.Text.RegularExpressions;
using ImageMagick;

namespace HyperIqa.Data.Images;

/// <summary>Decodes previews at a fraction of the size, and reads a file that lacks only its end marker.</summary>
internal sealed partial class JpegDecoder(Stream stream, string name) : Decoder(stream, MagickFormat.Jpeg, name)
{
    private bool endMarkerAdded;
    private byte[]? file;

    public override DecodedImage ReadPixels(int width, int height, int reduction)
    {
        var settings = Settings();
        if (reduction > 1)
            settings.SetDefine(MagickFormat.Jpeg, "size", $"{width / reduction}x{height / reduction}");

        using var image = ReadWithOrWithoutEndMarker(settings);
        // Lossless JPEG takes no notice of the hint.
        return new DecodedImage(ToSrgb(image), (int)image.Orientation, image.Width == width ? 1 : reduction);
    }

    // Some cameras leave a few bytes after the last pixel. More mean that the decoder lost its place on the way.
    protected override bool MeansLostPixels(MagickException warning)
    {
        if (base.MeansLostPixels(warning))
            return true;
        if (DataLeftOver().Match(warning.Message) is not { Success: true } found)
            return false;
        var marker = Convert.ToByte(found.Groups["marker"].Value, 16);
        return (endMarkerAdded && marker == JpegScans.EndOfImage)
            || (int.TryParse(found.Groups["count"].ValueSpan, out var count)
                && JpegScans.IsCodedData(file ??= ReadAllBytes(), count, marker));
    }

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

    [GeneratedRegex(@"(?<count>\d\d+) extraneous bytes before marker 0x(?<marker>[0-9a-f]{2})")]
    private static partial Regex DataLeftOver();
}
