using System.Buffers.Binary;
using ImageMagick;

namespace HyperIqa.Data.Images;

/// <summary>Follows the cICP and gAMA chunks. ImageMagick takes any gamma for either sRGB's or 1.</summary>
internal sealed class PngDecoder(Stream stream, string name) : Decoder(stream, MagickFormat.Png, name)
{
    private const int SignatureLength = 8;

    protected override RgbImage ToSrgb(MagickImage image) =>
        image.HasProfile("icc") ? Srgb.Convert(image) : Srgb.Export(image, ReadColourCoding());

    private ColourCoding? ReadColourCoding()
    {
        ColourCoding? byGamma = null;
        var isSrgb = false;
        // A chunk is its length, its type, its data and a checksum. Those about colour come before the pixels.
        for (long at = SignatureLength; Source.ReadAt(at, 12) is { Length: 12 } chunk;)
        {
            var type = chunk.AsSpan(4, 4);
            if (type.SequenceEqual("IDAT"u8))
                break;
            if (type.SequenceEqual("cICP"u8))
                return ColourCoding.FromCodePoints(primaries: chunk[8], transfer: chunk[9]);
            if (type.SequenceEqual("gAMA"u8))
                byGamma = ColourCoding.FromGamma(BinaryPrimitives.ReadUInt32BigEndian(chunk.AsSpan(8)) / 1e5);
            isSrgb |= type.SequenceEqual("sRGB"u8);
            at += 12L + BinaryPrimitives.ReadUInt32BigEndian(chunk);
        }
        return isSrgb ? null : byGamma;
    }
}
