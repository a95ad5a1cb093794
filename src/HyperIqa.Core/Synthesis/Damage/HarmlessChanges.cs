using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Damage;

/// <summary>Changes that leave a picture as good as it was.</summary>
internal static class HarmlessChanges
{
    private const int LeastShortSide = 160;

    /// <summary>Mirrors, crops a little, shrinks and saves again: at least one of them.</summary>
    /// <param name="random">Draws evenly from 0 up to 1.</param>
    public static RgbImage Apply(RgbImage image, Func<double> random)
    {
        var (crops, shrinks, saves) = (random.Chance(0.5), random.Chance(0.3), random.Chance(0.6));
        shrinks &= image.ShortSide > LeastShortSide;
        var mirrors = random.Chance(0.4) || !(crops || shrinks || saves);

        var width = image.Width - (crops ? Trim(image.Width, random) : 0);
        var height = image.Height - (crops ? Trim(image.Height, random) : 0);
        var (left, top) = (random.Integer(0, image.Width - width), random.Integer(0, image.Height - height));
        var copy = image.Crop(left, top, width, height, mirrors);
        if (shrinks && copy.ShortSide > LeastShortSide)
            copy = Resize(copy, (int)random.LogUniform(LeastShortSide, copy.ShortSide), random);
        if (!saves)
            return copy;
        var quality = random.Integer(72, 98);
        return Coding.Decode(random.Chance(0.25)
            ? Coding.WebP(copy, quality)
            : Coding.Jpeg(copy, quality, fullChroma: random.Chance(0.3)));
    }

    /// <summary>Keeps the shape, and uses either of two filters.</summary>
    public static RgbImage Resize(RgbImage image, int shortSide, Func<double> random)
    {
        var (width, height) = Resampler.SizeWithShortSide(image.Width, image.Height, shortSide);
        return random.Chance(0.5)
            ? Resampler.Resize(image, width, height)
            : Resampler.ResizeSharply(image, width, height);
    }

    private static int Trim(int length, Func<double> random) =>
        Math.Min(length - 1, (int)random.LogUniform(1, 1 + (0.1 * length)));
}
