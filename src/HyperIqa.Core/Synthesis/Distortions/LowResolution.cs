using HyperIqa.Data.Images;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;
using SixLabors.ImageSharp.Processing;
using SixLabors.ImageSharp.Processing.Processors.Transforms;

namespace HyperIqa.Core.Synthesis.Distortions;

/// <summary>A small picture that was blown up to a large size.</summary>
internal static class LowResolution
{
    private static readonly Severity EnlargingFactor = new(1.6, 3.5, 7, 16);
    private static readonly Severity BlockSide = new(2, 4, 8, 20);

    // Callers spread images over the cores themselves.
    private static readonly Configuration OneThread = new() { MaxDegreeOfParallelism = 1 };

    public static RgbImage Enlarge(RgbImage image, double strength, Func<double> random)
    {
        var filter = random.OneOf(
            KnownResamplers.Triangle, KnownResamplers.CatmullRom, KnownResamplers.MitchellNetravali,
            KnownResamplers.Lanczos3);
        var small = Shrink(image, EnlargingFactor.At(strength), random.OneOf(KnownResamplers.Box, filter));
        if (random.Chance(0.35))
            small = Coding.Decode(Coding.Jpeg(small, quality: 80 + random.Below(16)));
        return Resize(small, image.Width, image.Height, filter);
    }

    public static RgbImage Pixelate(RgbImage image, double strength, Func<double> random)
    {
        var filter = random.OneOf(KnownResamplers.Box, KnownResamplers.Triangle, KnownResamplers.NearestNeighbor);
        var small = Shrink(image, BlockSide.At(strength), filter);
        return Resize(small, image.Width, image.Height, KnownResamplers.NearestNeighbor);
    }

    private static RgbImage Shrink(RgbImage image, double factor, IResampler filter) =>
        Resize(image, (int)Math.Ceiling(image.Width / factor), (int)Math.Ceiling(image.Height / factor), filter);

    private static RgbImage Resize(RgbImage image, int width, int height, IResampler filter)
    {
        using var resized = Image.LoadPixelData<Rgb24>(OneThread, image.Pixels, image.Width, image.Height);
        resized.Mutate(operations => operations.Resize(width, height, filter));
        var pixels = new byte[width * height * 3];
        resized.CopyPixelDataTo(pixels);
        return new RgbImage(width, height, pixels);
    }
}
