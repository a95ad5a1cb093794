using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.ModelFiles;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.OpinionFree;

/// <summary>
/// Pairs fix neither the origin nor the unit of quality. A score is 100 times the logistic function of the mean,
/// standardised over the synthetic images. Unlike a clamp, that keeps the order of images beyond any in training.
/// </summary>
internal static class FixedScale
{
    public const string Centre = "scale.centre", Spread = "scale.spread";

    public static ScoreScale Range { get; } = new(0, 100, HigherIsBetter: true, Factor: 100);

    /// <param name="means">[images]</param>
    public static void Fit(Parameters parameters, Tensor means)
    {
        using var scope = NewDisposeScope();
        parameters[Centre] = means.mean().view(1);
        parameters[Spread] = means.std(unbiased: false).clamp_min(1e-6).view(1);
    }

    /// <returns>From 0 to 1. The deviation is half of what one deviation on each side of the mean spans.</returns>
    public static Quality Apply(Parameters parameters, Quality quality)
    {
        Tensor Place(Tensor value) => ((value - parameters[Centre]) / parameters[Spread]).sigmoid();

        var (mean, deviation) = quality;
        return new Quality(Place(mean), (Place(mean + deviation) - Place(mean - deviation)) / 2);
    }
}
