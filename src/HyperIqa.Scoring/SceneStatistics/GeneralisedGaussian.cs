using static MathNet.Numerics.SpecialFunctions;

namespace HyperIqa.Scoring.SceneStatistics;

/// <summary>
/// An asymmetric generalised Gaussian distribution: its density falls as exp(−|x / scale|^shape), with a scale for each
/// side. It is fitted by matching moments (Lasmar, Stitou and Berthoumieu, 2009).
/// </summary>
internal readonly record struct GeneralisedGaussian(double Shape, double LeftScale, double RightScale)
{
    /// <summary>The shapes that are tried, in thousandths.</summary>
    private const int LeastShape = 200, GreatestShape = 10_000;

    /// <summary>E[|x|]² / E[x²] for each shape. It rises.</summary>
    private static readonly double[] Ratios =
    [
        .. Enumerable.Range(0, GreatestShape - LeastShape + 1).Select(ShapeAt)
            .Select(shape => Math.Pow(Gamma(2 / shape), 2) / (Gamma(1 / shape) * Gamma(3 / shape))),
    ];

    public double Mean => (RightScale - LeftScale) * Gamma(2 / Shape) / Gamma(1 / Shape);

    /// <summary>A side with no values gets the scale 0.</summary>
    public static GeneralisedGaussian Fit(Moments sample)
    {
        var (left, right) = (Math.Sqrt(sample.LeftVariance), Math.Sqrt(sample.RightVariance));
        var asymmetry = (Math.Pow(left, 3) + Math.Pow(right, 3)) * (left + right)
            / Math.Pow(sample.LeftVariance + sample.RightVariance, 2);
        var shape = NearestShape(RatioOf(sample) * asymmetry, (one, other) => Math.Abs(one - other));
        return WithDeviations(shape, left, right);
    }

    /// <summary>As NIQE's authors fit it: a side with no values has the scale NaN, and the shape is then 0.2.</summary>
    public static GeneralisedGaussian FitOrUndefined(Moments sample)
    {
        static double Deviation(double variance) => variance > 0 ? Math.Sqrt(variance) : double.NaN;
        return sample is { LeftVariance: > 0, RightVariance: > 0 }
            ? Fit(sample)
            : WithDeviations(ShapeAt(0), Deviation(sample.LeftVariance), Deviation(sample.RightVariance));
    }

    /// <summary>The shape alone, with both sides taken to be alike. This fit matches the ratio's reciprocal.</summary>
    public static double SymmetricShape(Moments sample) =>
        NearestShape(RatioOf(sample), (one, other) => Math.Abs((1 / one) - (1 / other)));

    private static GeneralisedGaussian WithDeviations(double shape, double left, double right)
    {
        var scale = Math.Sqrt(Gamma(1 / shape) / Gamma(3 / shape));
        return new GeneralisedGaussian(shape, left * scale, right * scale);
    }

    private static double RatioOf(Moments sample) => sample.MeanMagnitude * sample.MeanMagnitude / sample.MeanSquare;

    private static double ShapeAt(int index) => (LeastShape + index) / 1000.0;

    /// <param name="ratio">NaN for a sample of zeros, which gets the most peaked shape.</param>
    private static double NearestShape(double ratio, Func<double, double, double> distance)
    {
        var found = Array.BinarySearch(Ratios, ratio);
        var above = Math.Clamp(found < 0 ? ~found : found, 1, Ratios.Length - 1);
        return ShapeAt(distance(Ratios[above], ratio) < distance(Ratios[above - 1], ratio) ? above : above - 1);
    }
}
