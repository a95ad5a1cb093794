using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hallucinated;

internal enum PixelLoss
{
    /// <summary>The mean squared error, in grey levels.</summary>
    Mse,

    /// <summary>Each patch's in decibels, so that mild damage counts as much as heavy damage.</summary>
    Decibels,
}

/// <summary>L_G of equation 9. A term with no weight is not computed.</summary>
/// <param name="Semantic">φⱼ of equation 4.</param>
/// <param name="Quality">πₖ of equation 5.</param>
/// <param name="Adversarial">Equation 8.</param>
internal sealed record GeneratorLoss(
    GeneratorSettings Weights, PixelLoss Kind, Func<Tensor, Tensor> Semantic, Func<Tensor, Tensor> Quality,
    Func<Tensor, Tensor> Adversarial)
{
    /// <summary>l_p of equation 1.</summary>
    public static Tensor Pixel(PixelLoss kind, Tensor hallucinated, Tensor references)
    {
        var errors = ((hallucinated - references) * 255).square().mean([1, 2, 3]);
        // One grey level keeps an undamaged patch's logarithm finite.
        return (kind == PixelLoss.Mse ? errors : (errors + 1).log10() * 10).mean();
    }

    /// <summary>Equations 4 and 5: a sum over the channels, and a mean over the places.</summary>
    public static Tensor Perceptual(Func<Tensor, Tensor> features, Tensor hallucinated, Tensor references) =>
        (features(hallucinated).to(ScalarType.Float32) - features(references)).square().sum(dim: 3).mean();

    public Tensor Of(Tensor hallucinated, Tensor references)
    {
        var loss = Pixel(Kind, hallucinated, references) * Weights.Pixel;
        if (Weights.Semantic > 0)
            loss += Perceptual(Semantic, hallucinated, references) * Weights.Semantic;
        if (Weights.Quality > 0)
            loss += Perceptual(Quality, hallucinated, references) * Weights.Quality;
        if (Weights.Adversarial > 0)
            loss += Adversarial(hallucinated) * Weights.Adversarial;
        return loss;
    }
}
