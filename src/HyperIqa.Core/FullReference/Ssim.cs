using HyperIqa.Data.Images;
using TorchSharp;
using static TorchSharp.torch;

namespace HyperIqa.Core.FullReference;

/// <summary>
/// Structural similarity (Wang, Bovik, Sheikh and Simoncelli, 2004) of one channel, at the images' own size.
/// Equal images give 1.
/// </summary>
internal static class Ssim
{
    private const double LuminanceStability = 0.01 * 255 * 0.01 * 255, ContrastStability = 0.03 * 255 * 0.03 * 255;

    // Moments about mid-grey lose less to float32's rounding.
    private const double MidGrey = 128;

    private static readonly double[] Window = Filters.Gaussian(11, 1.5);

    /// <summary>On 8-bit grey, as the authors give it.</summary>
    public static Comparison Prepare(Planes reference) => Prepare(reference, image => image.Grey);

    /// <summary>On BT.601's Y, as super-resolution papers give it.</summary>
    public static Comparison PrepareY(Planes reference) => Prepare(reference, image => image.StudioLuma);

    private static Comparison Prepare(Planes reference, Func<Planes, Tensor> channel)
    {
        var first = Moments(channel(reference));
        return distorted =>
        {
            var second = Moments(channel(distorted));
            var covariance = LocalMean(first.Centred * second.Centred).sub_(first.Mean * second.Mean);
            var structure = covariance.mul_(2).add_(ContrastStability)
                .div_((first.Variance + second.Variance).add_(ContrastStability));
            var luminance = Maps.Similarity(first.Mean + MidGrey, second.Mean + MidGrey, LuminanceStability);
            return luminance.mul_(structure).mean().ToDouble();
        };
    }

    private static (Tensor Centred, Tensor Mean, Tensor Variance) Moments(Tensor plane)
    {
        using var scope = NewDisposeScope();
        var centred = plane - MidGrey;
        var mean = LocalMean(centred);
        return scope.MoveToOuter(centred, mean, LocalMean(centred.square()).sub_(mean.square()));
    }

    private static Tensor LocalMean(Tensor plane) => Matlab.Convolve(plane, Window, Border.None);
}
