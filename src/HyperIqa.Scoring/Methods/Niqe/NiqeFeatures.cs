using HyperIqa.Data.Images;
using HyperIqa.Scoring.SceneStatistics;

namespace HyperIqa.Scoring.Methods.Niqe;

/// <summary>Describes each block of an image by 18 numbers at full size, and 18 at half size.</summary>
internal static class NiqeFeatures
{
    public const int Count = 36, BlockSide = 96;

    /// <returns>[blocks][<see cref="Count"/>]. Some of a flat block's numbers are NaN.</returns>
    public static double[][] Of(RgbImage image, CancellationToken cancel)
    {
        if (image.ShortSide < BlockSide)
            return [];
        var plane = GreyPlane.Of(image, image.Width / BlockSide * BlockSide, image.Height / BlockSide * BlockSide);
        var full = BlockMoments.Of(plane, BlockSide, BlockSide, MscnRule.Niqe, cancel);
        var half = BlockMoments.Of(plane.Halve(), BlockSide / 2, BlockSide / 2, MscnRule.Niqe, cancel);
        return [.. full.Zip(half, (large, small) => Describe(large).Concat(Describe(small)).ToArray())];
    }

    private static List<double> Describe(BlockMoments block)
    {
        var own = GeneralisedGaussian.FitOrUndefined(block.Coefficients);
        List<double> numbers = [own.Shape, (own.LeftScale + own.RightScale) / 2];
        foreach (var product in block.Products.Select(GeneralisedGaussian.FitOrUndefined))
            numbers.AddRange(product.Shape, product.Mean, product.LeftScale, product.RightScale);
        return numbers;
    }
}
