using ImageMagick;

namespace HyperIqa.Data.Images;

/// <summary>Decodes previews at a fraction of the size, and reads a file that lacks only its end marker.</summary>
internal sealed class JpegDecoder(Stream stream, string name) : Decoder(stream, MagickFormat.Jpeg, name)
{
    public override DecodedImage ReadPixels(Frame frame, int reduction)
    {
        var settings = Settings();
        if (reduction > 1)
            settings.SetDefine(MagickFormat.Jpeg, "size", $"{frame.Width / reduction}x{frame.Height / reduction}");

        using var images = ReadWithOrWithoutEndMarker(settings);
        // Lossless JPEG takes no notice of the hint.
        return Convert(images[0]) with { Reduction = images[0].Width == frame.Width ? 1 : reduction };
    }

    private MagickImageCollection ReadWithOrWithoutEndMarker(MagickReadSettings settings)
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
            var images = Read(settings);
            if (Warnings.Count == 0)
                return images;

            // A file that was cut short draws a complaint, whatever bytes have taken the place of its end.
            images.Dispose();
            throw;
        }
    }
}
