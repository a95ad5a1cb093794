using HyperIqa.Data.Images;
using ImageMagick;

namespace HyperIqa.Data.Tests.Images;

/// <summary>Makes and compares the images of these tests.</summary>
internal static class Pictures
{
    /// <summary>96×64, with no symmetry.</summary>
    public static RgbImage Photo { get; } = Resampler.Resize(ImageReader.Read(Awkward("clean.png")), 96, 64);

    public static string Awkward(string name) => Repository.Fixture(Path.Combine("awkward-images", name));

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
}
