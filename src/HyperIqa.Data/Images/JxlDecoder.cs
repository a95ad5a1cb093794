using ImageMagick;

namespace HyperIqa.Data.Images;

/// <summary>
/// libjxl decodes a lossy file with an embedded profile to linear sRGB. ImageMagick then attaches the embedded
/// profile, which no longer describes the pixels.
/// </summary>
internal sealed class JxlDecoder(Stream stream, string name) : Decoder(stream, MagickFormat.Jxl, name)
{
    protected override RgbImage ToSrgb(MagickImage image) => JxlHeader.IsLossyWithProfile(ReadAllBytes())
        ? Srgb.Export(image, ColourCoding.FromGamma(1))
        : base.ToSrgb(image);
}
