using HyperIqa.Data.Images;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Scoring.Patches;

/// <summary>Brings an image to the size that a model wants, alike for training and for scoring.</summary>
internal static class ImageSizing
{
    /// <summary>Enlarging takes a long side no further than this, so a thin strip is stretched across only.</summary>
    private const int MaxEnlargedSide = 4096;

    /// <summary>Beyond this a strip is squeezed along its length, since widening it would take gigabytes.</summary>
    private const int MaxStripLength = 65536;

    public static RgbImage Apply(RgbImage image, Preprocessing steps)
    {
        if (steps is { Width: { } width, Height: { } height })
            image = Resampler.Resize(image, width, height);
        else if (steps.ShortSide is { } shortSide)
            image = Resampler.Shrink(image, Math.Max(shortSide, steps.MinSide));
        if (image.ShortSide >= steps.MinSide)
            return image;

        int Enlarged(int side) => (int)Math.Min(
            (long)side * steps.MinSide / image.ShortSide, Math.Clamp(side, MaxEnlargedSide, MaxStripLength));

        return Resampler.Resize(image, Enlarged(image.Width), Enlarged(image.Height));
    }
}
