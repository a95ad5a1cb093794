using HyperIqa.Data.Images;
using ImageMagick;

namespace HyperIqa.Tests;

/// <summary>Makes and compares the images of these tests.</summary>
internal static class Pictures
{
    /// <summary>96×64, with no symmetry.</summary>
    public static RgbImage Photo { get; } = Resampler.Resize(ImageReader.Read(Awkward("clean.png")), 96, 64);

    public static string Awkward(string name) => Repository.Fixture(Path.Combine("awkward-images", name));

    public static string Failing(string name) => Repository.Fixture(Path.Combine("failing-images", name));

    public static UnreadableImageException Refusal(byte[] file) =>
        Assert.Throws<UnreadableImageException>(() => ImageReader.Read(file, "upload"));

    public static byte[] Encode(RgbImage image, MagickFormat format, Action<MagickImage>? change = null)
    {
        using var magick = new MagickImage();
        magick.ReadPixels(
            image.Pixels,
            new PixelReadSettings((uint)image.Width, (uint)image.Height, StorageType.Char, PixelMapping.RGB));
        change?.Invoke(magick);
        return magick.ToByteArray(format);
    }

    /// <summary>The mean absolute difference, in levels of 255.</summary>
    public static double Distance(RgbImage expected, RgbImage actual)
    {
        Assert.Equal((expected.Width, expected.Height), (actual.Width, actual.Height));
        return expected.Pixels.Zip(actual.Pixels, (a, b) => Math.Abs(a - b)).Average();
    }

    /// <summary>The peak signal-to-noise ratio, in dB.</summary>
    public static double Psnr(RgbImage expected, RgbImage actual)
    {
        Assert.Equal((expected.Width, expected.Height), (actual.Width, actual.Height));
        return 10 * Math.Log10(255 * 255 / expected.Pixels.Zip(actual.Pixels, (a, b) => (a - b) * (a - b)).Average());
    }
}
