using HyperIqa.Cli.Predict;
using HyperIqa.Data.Images;

namespace HyperIqa.Cli.Diff;

/// <summary>Finds out whether a model shrank the images so far that it could not see how a pair differs.</summary>
internal static class HiddenDetail
{
    private const int SampleSize = 5;

    /// <summary>An image that is shrunk by less than this hides nothing.</summary>
    private const double LeastShrink = 1.5;

    /// <summary>
    /// A difference is hidden if shrinking leaves less than half of its mean square. Under this shrink it takes a
    /// tenth, since JPEG's blocks still show there with a fifth.
    /// </summary>
    private const double StrongShrink = 2.5;

    /// <summary>Huge images are compared at this many times the scored size, to save memory.</summary>
    private const int MostShrink = 8;

    /// <param name="pairs">All of them scored. An even sample is read again.</param>
    /// <returns>Null unless the difference is hidden in at least half of the sampled pairs that differ.</returns>
    public static string? Warning(IReadOnlyList<(ImageResult Old, ImageResult New)> pairs, ImageReadOptions limits)
    {
        var count = Math.Min(pairs.Count, SampleSize);
        var sample = Enumerable.Range(0, count).Select(at => pairs[(int)((long)at * pairs.Count / count)])
            .Select(pair => Check(pair.Old, pair.New, limits)).OfType<Finding>().ToList();
        var hidden = sample.FindAll(finding => finding.IsHidden);
        return hidden.Count == 0 || 2 * hidden.Count < sample.Count ? null :
            $"the scored size hides most of the detail in which these images differ: {hidden[0].Path} has a short "
            + $"side of {hidden[0].Side} pixels, and is scored at {hidden[0].ScoredSide}. If you have the "
            + "originals, run biqa compare on each side and diff its tables. If not, try a larger --size, up to "
            + "--size native.";
    }

    /// <returns>Null for equal images, and for those that can no longer be read.</returns>
    private static Finding? Check(ImageResult old, ImageResult @new, ImageReadOptions limits)
    {
        try
        {
            var (oldSide, newSide) = (ShortSide(old, limits), ShortSide(@new, limits));
            var (larger, side) = oldSide > newSide ? (old, oldSide) : (@new, newSide);
            var isShrunk = side >= LeastShrink * larger.ScoredSide;
            var finding = new Finding(larger.Row.Path, side, larger.ScoredSide, IsHidden: isShrunk);
            // Where the sizes differ, so does the finest detail of the larger image.
            if (!isShrunk || oldSide != newSide)
                return finding;

            var reading = limits with { ShortSide = MostShrink * larger.ScoredSide };
            var (before, after) = (ImageReader.Read(old.Row.Path, reading), ImageReader.Read(@new.Row.Path, reading));
            after = Resampler.Resize(after, before.Width, before.Height);
            var whole = MeanSquare(before, after);
            var (width, height) = Resampler.SizeWithShortSide(before.Width, before.Height, larger.ScoredSide);
            var visible = MeanSquare(
                Resampler.ResizeSharply(before, width, height), Resampler.ResizeSharply(after, width, height));
            var least = side >= StrongShrink * larger.ScoredSide ? 0.5 : 0.1;
            return whole == 0 ? null : finding with { IsHidden = visible < least * whole };
        }
        catch (UnreadableImageException)
        {
            return null;
        }
    }

    private static int ShortSide(ImageResult image, ImageReadOptions limits)
    {
        var (width, height) = ImageReader.ReadSize(image.Row.Path, limits);
        return Math.Min(width, height);
    }

    private static double MeanSquare(RgbImage first, RgbImage second)
    {
        long sum = 0;
        for (var at = 0; at < first.Pixels.Length; at++)
            sum += (first.Pixels[at] - second.Pixels[at]) * (first.Pixels[at] - second.Pixels[at]);
        return (double)sum / first.Pixels.Length;
    }

    private sealed record Finding(string Path, int Side, int ScoredSide, bool IsHidden);
}
