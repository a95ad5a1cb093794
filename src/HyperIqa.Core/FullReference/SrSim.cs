using HyperIqa.Data.Images;
using static TorchSharp.torch;

namespace HyperIqa.Core.FullReference;

/// <summary>Spectral residual based similarity (Zhang and Li, 2012). Equal images give 1.</summary>
internal static class SrSim
{
    private const double SaliencyStability = 0.40, GradientStability = 225;

    // A flat or striped image has empty frequencies, which have no logarithm. A photo's are far above this.
    private const double LeastAmplitude = 1e-6;

    private static readonly double[] Neighbourhood = [1 / 3.0, 1 / 3.0, 1 / 3.0];
    private static readonly double[] Smoothing = Filters.Gaussian(10, 3.8);

    public static Comparison Prepare(Planes reference)
    {
        var (saliency, gradient) = (Saliency(reference.ShrunkLuma), reference.LumaGradient);
        return distorted =>
        {
            var other = Saliency(distorted.ShrunkLuma);
            var similarity = Maps.Similarity(saliency, other, SaliencyStability)
                .mul_(Maps.Similarity(gradient, distorted.LumaGradient, GradientStability).sqrt_());
            return Maps.Pool(similarity, saliency, other);
        };
    }

    /// <summary>
    /// Hou and Zhang's saliency: what is left once the spectrum is divided by its local geometric mean. That lifts the
    /// weakest frequencies, rounding and all, so it is worked in float64.
    /// </summary>
    private static Tensor Saliency(Tensor luma)
    {
        using var scope = NewDisposeScope();
        var spectrum = fft.fft2(Matlab.Resize(luma.to_type(ScalarType.Float64), 0.25, Interpolation.Bicubic));
        var expected = Matlab.Convolve(spectrum.abs().clamp_min_(LeastAmplitude).log_(), Neighbourhood, Border.Mirror);
        var residual = fft.ifft2(spectrum * expected.neg_().exp_()).abs().pow_(2);
        var small = Matlab.Mat2Gray(Matlab.Convolve(residual, Smoothing, Border.Zero)).to_type(ScalarType.Float32);
        return Matlab.Resize(small, luma.shape[0], luma.shape[1], Interpolation.Bicubic).MoveToOuterDisposeScope();
    }
}
