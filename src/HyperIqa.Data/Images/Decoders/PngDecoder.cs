using System.Numerics;
using ImageMagick;
using SixLabors.ImageSharp.PixelFormats;
using Sharp = SixLabors.ImageSharp;

namespace HyperIqa.Data.Images.Decoders;

/// <summary>Follows the cICP and gAMA chunks. ImageMagick takes any gamma for either sRGB's or 1.</summary>
internal sealed class PngDecoder(Stream stream, string name) : Decoder(stream, MagickFormat.Png, name)
{
    // Our build of ImageMagick keeps 8 bits. ImageSharp is given only a file that libpng has decoded whole.
    public override Vector4[] ReadDeepSamples(Frame frame)
    {
        Source.Position = 0;
        try
        {
            var decoder = new Sharp.Formats.Png.PngDecoder { IgnoreMetadata = true };
            using var image = Sharp.Image.Load<Rgba64>(Source, decoder);
            var samples = new Rgba64[image.Width * image.Height];
            image.CopyPixelDataTo(samples);
            return Array.ConvertAll(samples, sample => sample.ToVector4());
        }
        catch (Sharp.ImageFormatException error)
        {
            throw Damaged(error.Message.TrimEnd('.'), error);
        }
    }

    protected override RgbImage ToSrgb(IMagickImage<byte> image) =>
        image.HasProfile("icc") ? Srgb.Convert(image) : Srgb.Export(image, ReadColourCoding());

    private ColourCoding? ReadColourCoding()
    {
        ColourCoding? byGamma = null;
        var isSrgb = false;
        foreach (var (type, start, _) in PngChunk.BeforePixels(Source))
        {
            if (type == "cICP" && Source.ReadAt(start, 2) is [var primaries, var transfer])
                return ColourCoding.FromCodePoints(primaries, transfer);
            if (type == "gAMA")
                byGamma = ColourCoding.FromGamma(Bytes.ToNumber(Source.ReadAt(start, 4)) / 1e5);
            isSrgb |= type == "sRGB";
        }
        return isSrgb ? null : byGamma;
    }
}
