using static TorchSharp.torch;

namespace HyperIqa.Core.FullReference;

/// <summary>Visual saliency-induced index (Zhang, Shen and Li, 2014). Equal images give 1.</summary>
internal static class Vsi
{
    private const double SaliencyStability = 1.27, GradientStability = 386, ColourStability = 130;
    private const double GradientExponent = 0.40, ColourExponent = 0.02;

    public static Comparison Prepare(Planes reference)
    {
        var priors = new SaliencyPriors();
        var first = Features.Of(reference, priors);
        return distorted =>
        {
            var second = Features.Of(distorted, priors);
            var gradient = Maps.Similarity(first.Gradient, second.Gradient, GradientStability);
            var colour = Maps.Similarity(first.Colour.YellowBlue, second.Colour.YellowBlue, ColourStability)
                .mul_(Maps.Similarity(first.Colour.RedGreen, second.Colour.RedGreen, ColourStability));
            var similarity = Maps.Similarity(first.Saliency, second.Saliency, SaliencyStability)
                .mul_(Matlab.RealPower(gradient, GradientExponent))
                .mul_(Matlab.RealPower(colour, ColourExponent));
            return Maps.Pool(similarity, first.Saliency, second.Saliency);
        };
    }

    private sealed record Features(Tensor Saliency, Tensor Gradient, (Tensor YellowBlue, Tensor RedGreen) Colour)
    {
        public static Features Of(Planes image, SaliencyPriors priors)
        {
            using var saliency = priors.Saliency(image.Rgb);
            using var lightness = Maps.Mix(image.ShrunkRgb, 0.06, 0.63, 0.27);
            return new Features(
                Matlab.BoxShrink(saliency, image.ShrinkFactor),
                Maps.Scharr(lightness),
                Maps.Opponents(image.ShrunkRgb));
        }
    }
}
