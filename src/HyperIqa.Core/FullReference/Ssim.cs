using TorchSharp;
using static TorchSharp.torch;

namespace HyperIqa.Core.FullReference;

/// <summary>
/// Structural similarity (Wang, Bovik, Sheikh and Simoncelli, 2004) of the grey images at their own size.
/// Equal images give 1.
/// </summary>
internal static class Ssim
{
    private const double LuminanceStability = 0.01 * 255 * 0.01 * 255, ContrastStability = 0.03 * 255 * 0.03 * 255;

    // Moments about mid-grey lose less to float32's rounding.
    private const double MidGrey = 128;

    private static readonly double[] Window = Matlab.Gaussian(11, 1.5);

    public static Comparison Prepare(Planes reference)
    {
        var first = Moments(reference);
        return distorted =>
        {
            var second = Moments(distorted);
            var covariance = LocalMean(first.Centred * second.Centred).sub_(first.Mean * second.Mean);
            var structure = covariance.mul_(2).add_(ContrastStability)
                .div_((first.Variance + second.Variance).add_(ContrastStability));
            var luminance = Maps.Similarity(first.Mean + MidGrey, second.Mean + MidGrey, LuminanceStability);
            return luminance.mul_(structure).mean().ToDouble();
        };
    }

    private static (Tensor Centred, Tensor Mean, Tensor Variance) Moments(Planes image)
    {
        using var scope = NewDisposeScope();
        var centred = image.Grey - MidGrey;
        var mean = LocalMean(centred);
        return scope.MoveToOuter(centred, mean, LocalMean(centred.square()).sub_(mean.square()));
    }

    private static Tensor LocalMean(Tensor plane) => Matlab.Convolve(plane, Window, Border.None);
}
