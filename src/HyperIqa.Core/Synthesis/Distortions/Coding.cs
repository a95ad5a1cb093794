using System.Globalization;
using HyperIqa.Data.Images;
using ImageMagick;

namespace HyperIqa.Core.Synthesis.Distortions;

/// <summary>Real coders: libjpeg-turbo, OpenJPEG and libpng, as ImageMagick carries them.</summary>
internal static class Coding
{
    private const int RawBitsPerPixel = 24;

    // Callers spread images over the cores themselves.
    static Coding() => ResourceLimits.Thread = 1;

    /// <summary>Baseline, with the standard tables and, by default, 4:2:0 chroma.</summary>
    public static byte[] Jpeg(RgbImage image, int quality, bool fullChroma = false) =>
        Encode(image, MagickFormat.Jpeg, coder =>
        {
            coder.Quality = (uint)quality;
            coder.Settings.SetDefine(MagickFormat.Jpeg, "sampling-factor", fullChroma ? "4:4:4" : "4:2:0");
        });

    /// <summary>A bare code stream, so that no container takes from the bits of a small image.</summary>
    public static byte[] Jpeg2000(RgbImage image, double bitsPerPixel) => Encode(image, MagickFormat.J2k, coder =>
        coder.Settings.SetDefine(
            MagickFormat.Jp2, "rate", (RawBitsPerPixel / bitsPerPixel).ToString(CultureInfo.InvariantCulture)));

    /// <param name="effort">From 0, the quickest, to 6.</param>
    public static byte[] WebP(RgbImage image, int quality, int effort = 1) => Encode(image, MagickFormat.WebP, coder =>
    {
        coder.Quality = (uint)quality;
        coder.Settings.SetDefine(MagickFormat.WebP, "method", effort);
    });

    /// <summary>Packed for speed, and with no date in it, so that the same pixels give the same file.</summary>
    public static byte[] QuickPng(RgbImage image) => Encode(image, MagickFormat.Png24, coder =>
    {
        coder.Settings.SetDefine(MagickFormat.Png, "compression-level", "1");
        coder.Settings.SetDefine(MagickFormat.Png, "compression-filter", "1");
        coder.Settings.SetDefine(MagickFormat.Png, "exclude-chunk", "all");
    });

    public static RgbImage Decode(byte[] coded) => ImageReader.Read(coded, "a coded image");

    public static byte[] Encode(RgbImage image, MagickFormat format, Action<MagickImage> choose)
    {
        using var coder = new MagickImage();
        coder.ReadPixels(
            image.Pixels,
            new PixelReadSettings((uint)image.Width, (uint)image.Height, StorageType.Char, PixelMapping.RGB));
        // Left to itself, ImageMagick would code a grey picture as one channel, at a third of the rate.
        coder.Settings.ColorType = ColorType.TrueColor;
        choose(coder);
        return coder.ToByteArray(format);
    }
}
