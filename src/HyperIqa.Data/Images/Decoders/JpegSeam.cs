namespace HyperIqa.Data.Images.Decoders;

/// <summary>
/// Tells whether a JPEG's decoder lost its place. Each block is coded against the one before it, so after a damaged
/// byte all the rest is shifted or tinted. That leaves a seam across the picture, exactly between two rows of blocks.
/// </summary>
internal static class JpegSeam
{
    private const int Block = 8, ColumnStep = 4;

    /// <summary>A step must pass this many levels, summed over the channels, and twice the steps nearby.</summary>
    private const int LeastStep = 12;

    /// <summary>A seam crosses this much more of the width than the picture's usual edge between blocks.</summary>
    private const double LeastShare = 0.33;

    /// <param name="image">It must be at full size, and not yet turned upright.</param>
    public static bool IsIn(RgbImage image)
    {
        double[] shares =
            [.. Enumerable.Range(1, Math.Max(0, image.Height - 3) / Block).Select(row => Steps(image, row * Block))];
        var usual = shares.Order().ElementAtOrDefault(shares.Length / 2);
        var excess = Array.ConvertAll(shares, share => share - usual);

        // The damage starts within a row of blocks, so the left of the seam is one or two rows below its right.
        double Below(int row) => Math.Max(excess.ElementAtOrDefault(row + 1), excess.ElementAtOrDefault(row + 2));
        return excess.Where((share, row) => share + Below(row) > LeastShare).Any();
    }

    /// <summary>Gives the share of the width where the colour steps just above row <paramref name="y"/>.</summary>
    private static double Steps(RgbImage image, int y) =>
        Enumerable.Range(0, (image.Width + ColumnStep - 1) / ColumnStep).Average(column =>
        {
            int StepAbove(int row)
            {
                var (pixels, stride) = (image.Pixels, image.Width * 3);
                var at = (row * stride) + (column * ColumnStep * 3);
                return Enumerable.Range(at, 3).Sum(channel => Math.Abs(pixels[channel] - pixels[channel - stride]));
            }

            // Chroma has half the rows, which spreads a step over its neighbours.
            var step = StepAbove(y);
            return step > Math.Max(StepAbove(y - 1), StepAbove(y + 1))
                && step > LeastStep + (2 * Math.Max(StepAbove(y - 2), StepAbove(y + 2))) ? 1 : 0;
        });
}
