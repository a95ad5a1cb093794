using ImageMagick;

namespace HyperIqa.Data.Images.Decoders;

/// <summary>
/// libjxl decodes a lossy file with an embedded profile to linear sRGB. ImageMagick then attaches the embedded
/// profile, which no longer describes the pixels.
/// </summary>
internal sealed class JxlDecoder(Stream stream, string name) : SequenceDecoder(stream, MagickFormat.Jxl, name)
{
    private JxlHeader? header;

    public override IEnumerable<Frame> ReadFrames(ImageReadOptions limits)
    {
        header = JxlHeader.Read(ReadAllBytes());
        return header is { IsAnimated: true } ? ReadSequence(limits) : base.ReadFrames(limits);
    }

    protected override RgbImage ToSrgb(IMagickImage<byte> image) =>
        header is { IsLossyWithProfile: true } ? Srgb.Export(image, ColourCoding.FromGamma(1)) : base.ToSrgb(image);
}
