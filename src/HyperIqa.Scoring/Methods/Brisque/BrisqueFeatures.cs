using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones;
using HyperIqa.Scoring.Patches;
using HyperIqa.Scoring.SceneStatistics;

namespace HyperIqa.Scoring.Methods.Brisque;

/// <summary>
/// Describes a whole image by 18 numbers at full size, and 18 at half size (Mittal, Moorthy and Bovik, 2012).
/// </summary>
internal sealed class BrisqueFeatures : IFeatureExtractor
{
    public const int Count = 36, WindowSide = 96;

    public int Width => Count;

    /// <summary>Its number must rise with any change to the features.</summary>
    public string Key => "brisque-1";

    public ImageReadOptions Reading(ImageReadOptions limits) => limits;

    public float[] Extract(SizedImage image, WindowListener? windows = null, CancellationToken cancel = default)
    {
        var full = GreyPlane.Of(image.Pixels, image.Pixels.Width, image.Pixels.Height);
        var half = full.Halve();
        BlockMoments[] Blocks(GreyPlane plane, int width, int height) =>
            BlockMoments.Of(plane, width, height, MscnRule.Brisque, cancel);

        if (windows is not null)
        {
            var (large, small) = (Blocks(full, WindowSide, WindowSide), Blocks(half, WindowSide / 2, WindowSide / 2));

            // Halving rounds up, so the half may have one more column.
            var (columns, smallColumns) = (full.Width / WindowSide, half.Width / (WindowSide / 2));
            for (var at = 0; at < large.Length; at++)
            {
                var (row, column) = Math.DivRem(at, columns);
                var features = Join(large[at], small[(row * smallColumns) + column]);
                windows(new Corner(column * WindowSide, row * WindowSide), features);
            }
        }
        return Join(Blocks(full, full.Width, full.Height)[0], Blocks(half, half.Width, half.Height)[0]);
    }

    private static float[] Join(BlockMoments full, BlockMoments half) =>
        [.. Describe(full).Concat(Describe(half)).Select(number => (float)(Half)number)];

    private static List<double> Describe(BlockMoments block)
    {
        List<double> numbers = [GeneralisedGaussian.SymmetricShape(block.Coefficients), block.Coefficients.MeanSquare];
        foreach (var product in block.Products)
        {
            var fit = GeneralisedGaussian.Fit(product);
            numbers.AddRange(fit.Shape, fit.Mean, product.LeftVariance, product.RightVariance);
        }
        return numbers;
    }
}
