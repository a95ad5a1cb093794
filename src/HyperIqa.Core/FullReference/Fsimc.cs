using static TorchSharp.torch;

namespace HyperIqa.Core.FullReference;

/// <summary>Feature similarity with colour (Zhang, Zhang, Mou and Zhang, 2011). Equal images give 1.</summary>
internal static class Fsimc
{
    private const double PhaseStability = 0.85, GradientStability = 160, ColourStability = 200;
    private const double ColourExponent = 0.03;

    public static Comparison Prepare(Planes reference)
    {
        var congruency = new PhaseCongruency(reference.ShrunkLuma.shape[0], reference.ShrunkLuma.shape[1]);
        var first = Features.Of(reference, congruency);
        return distorted =>
        {
            var second = Features.Of(distorted, congruency);
            var colour = Maps.Similarity(first.InPhase, second.InPhase, ColourStability)
                .mul_(Maps.Similarity(first.Quadrature, second.Quadrature, ColourStability));
            var similarity = Maps.Similarity(first.Phase, second.Phase, PhaseStability)
                .mul_(Maps.Similarity(first.Gradient, second.Gradient, GradientStability))
                .mul_(Matlab.RealPower(colour, ColourExponent));
            return Maps.Pool(similarity, first.Phase, second.Phase);
        };
    }

    /// <param name="InPhase">The I of YIQ.</param>
    /// <param name="Quadrature">The Q of YIQ.</param>
    private sealed record Features(Tensor Phase, Tensor Gradient, Tensor InPhase, Tensor Quadrature)
    {
        public static Features Of(Planes image, PhaseCongruency congruency) => new(
            congruency.Of(image.ShrunkLuma),
            image.LumaGradient,
            Maps.Mix(image.ShrunkRgb, 0.596, -0.274, -0.322),
            Maps.Mix(image.ShrunkRgb, 0.211, -0.523, 0.312));
    }
}
