using TorchSharp;
using static TorchSharp.torch;

namespace HyperIqa.Core.FullReference;

/// <summary>
/// Mean deviation similarity index (Nafchi, Shahkolaei, Hedjam and Cheriet, 2016), in its summing form.
/// Equal images give 0. It is not symmetric: an edge that was lost costs more than one that was added.
/// </summary>
internal static class Mdsi
{
    private const double GradientStability = 140, FusedStability = 55, ColourStability = 550;
    private const double GradientShare = 0.6;

    public static Comparison Prepare(Planes reference)
    {
        var first = Features.Of(reference);
        return distorted =>
        {
            var second = Features.Of(distorted);
            var fused = Maps.Prewitt((first.Luma + second.Luma).mul_(0.5));
            var gradient = (Maps.Similarity(second.Gradient, fused, FusedStability)
                    - Maps.Similarity(first.Gradient, fused, FusedStability))
                .add_(Maps.Similarity(first.Gradient, second.Gradient, GradientStability));
            var colour = 1 - ((first.Colour - second.Colour).pow_(2).sum(dim: 0)
                / (first.Colour.square() + second.Colour.square()).sum(dim: 0).add_(ColourStability));
            return Math.Pow(DeviationOfFourthRoots(gradient.mul_(GradientShare).add_(colour, 1 - GradientShare)), 0.25);
        };
    }

    // The similarity can be negative. Its root then lies at 45 degrees in the complex plane, as in MATLAB.
    private static double DeviationOfFourthRoots(Tensor similarity)
    {
        var values = similarity.to_type(ScalarType.Float64);
        var real = values.clamp_min(0).sqrt_().sqrt_();
        var imaginary = values.neg().clamp_min_(0).sqrt_().sqrt_().mul_(Math.Sqrt(0.5));
        real.add_(imaginary);
        return real.sub_(real.mean()).pow_(2).add_(imaginary.sub_(imaginary.mean()).pow_(2)).sqrt_().mean().ToDouble();
    }

    /// <param name="Colour">[2, rows, columns]</param>
    private sealed record Features(Tensor Luma, Tensor Gradient, Tensor Colour)
    {
        public static Features Of(Planes image)
        {
            var luma = Maps.Mix(image.ShrunkRgb, 0.2989, 0.5870, 0.1140);
            var (yellowBlue, redGreen) = Maps.Opponents(image.ShrunkRgb);
            return new Features(luma, Maps.Prewitt(luma), stack([yellowBlue, redGreen]));
        }
    }
}
