using HyperIqa.Data.Images;

namespace HyperIqa.Cli.Diff;

/// <summary>What the pixels of an old and a new picture show, and their scores do not.</summary>
/// <param name="MeanSquare">Their mean squared difference, in levels of 255.</param>
/// <param name="IsHidden">Whether the model shrinks them so far that it cannot see how they differ.</param>
/// <param name="Turn">How the new one was turned or flipped, if it was.</param>
internal sealed record PixelDifference(double MeanSquare, bool IsHidden, string? Turn)
{
    /// <summary>An image that is shrunk by less than this hides nothing.</summary>
    private const double LeastShrink = 1.5;

    /// <summary>
    /// A difference is hidden if shrinking leaves less than half of its mean square. Under this shrink it takes a
    /// tenth, since JPEG's blocks still show there with a fifth.
    /// </summary>
    private const double StrongShrink = 2.5;

    /// <summary>Rounding alone gives a mean square of up to this.</summary>
    private const double Rounding = 1;

    private const int ThumbnailSide = 32;

    /// <summary>What each EXIF orientation from 2 to 8 does to a picture.</summary>
    private static readonly string[] Turns =
    [
        "mirrored", "turned upside down", "flipped top to bottom", "turned and mirrored", "turned to the right",
        "turned and mirrored", "turned to the left",
    ];

    /// <param name="scoredSide">The short side that the model sees the larger of them at.</param>
    public static PixelDifference Of(SizedImage old, SizedImage @new, int scoredSide)
    {
        var before = old.Pixels;
        var after = Resampler.Resize(@new.Pixels, before.Width, before.Height);
        var whole = MeanSquareOf(before, after);
        var shrink = (double)Math.Max(old.ShortSide, @new.ShortSide) / scoredSide;

        // Where the sizes differ, so does the finest detail of the larger image.
        var isHidden = shrink >= LeastShrink && (old.ShortSide != @new.ShortSide
            || (whole > Rounding && Visible() < (shrink >= StrongShrink ? 0.5 : 0.1) * whole));
        return new PixelDifference(whole, isHidden, TurnBetween(before, after));

        double Visible()
        {
            var (width, height) = Resampler.SizeWithShortSide(before.Width, before.Height, scoredSide);
            return MeanSquareOf(
                Resampler.ResizeSharply(before, width, height), Resampler.ResizeSharply(after, width, height));
        }
    }

    /// <summary>
    /// A picture was turned if the old one fits it well once turned, and far better than as it is. A symmetric picture
    /// fits about as well either way, and so passes.
    /// </summary>
    private static string? TurnBetween(RgbImage old, RgbImage @new)
    {
        var before = Resampler.Resize(old, ThumbnailSide, ThumbnailSide);
        var after = Standardised(Resampler.Resize(@new, ThumbnailSide, ThumbnailSide));
        double Misfit(int orientation) =>
            1 - Standardised(Upright.Turn(before, orientation)).Zip(after, (first, second) => first * second).Sum();

        var best = Enumerable.Range(2, Turns.Length).MinBy(Misfit);
        return Misfit(best) < Math.Min(0.2, (Misfit(1) - 0.01) / 2) ? Turns[best - 2] : null;
    }

    /// <summary>Grey values with a mean of 0 and a norm of 1, or of less for a flat picture.</summary>
    private static double[] Standardised(RgbImage image)
    {
        var grey = image.ToGrey();
        var mean = grey.Average(level => level);
        var norm = Math.Sqrt(grey.Sum(level => (level - mean) * (level - mean)) + (grey.Length * Rounding / 12));
        return [.. grey.Select(level => (level - mean) / norm)];
    }

    private static double MeanSquareOf(RgbImage first, RgbImage second)
    {
        long sum = 0;
        for (var at = 0; at < first.Pixels.Length; at++)
            sum += (first.Pixels[at] - second.Pixels[at]) * (first.Pixels[at] - second.Pixels[at]);
        return (double)sum / first.Pixels.Length;
    }
}
