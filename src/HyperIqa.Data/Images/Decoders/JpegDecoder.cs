using ImageMagick;

namespace HyperIqa.Data.Images.Decoders;

/// <summary>
/// Decodes previews at a fraction of the size, reads a file that lacks only its end marker, and refuses one that
/// is broken up, or in which zeros have taken the place of pixels.
/// </summary>
internal sealed class JpegDecoder(Stream stream, string name) : Decoder(stream, MagickFormat.Jpeg, name)
{
    private const int MaxSearchedBytes = 64 << 20;

    public override DecodedImage ReadPixels(Frame frame, int reduction)
    {
        var settings = Settings();
        if (reduction > 1)
            settings.SetDefine(MagickFormat.Jpeg, "size", $"{frame.Width / reduction}x{frame.Height / reduction}");

        using var images = JpegScans.UpToZeros(Source.ReadAt(0, MaxSearchedBytes)) is { } start
            ? ReadUpToZeros(start, settings)
            : ReadWithOrWithoutEndMarker(settings);
        // Lossless JPEG takes no notice of the hint.
        var decoded = Convert(images[0]) with { Reduction = images[0].Width == frame.Width ? 1 : reduction };

        // libjpeg has the same complaint for a whole picture and a broken one, so the pixels decide, at full size.
        if (Warnings.Count > 0 && decoded.Reduction > 1)
            ReadPixels(frame, reduction: 1);
        else if (Warnings.Count > 0 && JpegSeam.IsIn(decoded.Image))
            throw Damaged("part of the picture is shifted or tinted");
        return decoded;
    }

    // If the picture is whole before the zeros, they are only padding.
    private MagickImageCollection ReadUpToZeros(byte[] start, MagickReadSettings settings)
    {
        Source = new MemoryStream(start);
        try
        {
            return Read(settings);
        }
        catch (MagickWarningException error)
        {
            throw Damaged("zeros have taken the place of some of it", error);
        }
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
