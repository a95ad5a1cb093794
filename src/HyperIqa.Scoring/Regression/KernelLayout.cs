using HyperIqa.Scoring.Faults;

namespace HyperIqa.Scoring.Regression;

/// <summary>
/// The tensors of a kernel regression on an image's standardised taps x. With p = Axes (Gain x), it gives
/// Σ exp(−|p − Centres[i]|²) Weights[i] + x Linear + Bias. Each i is an exemplar: an image that it was fitted on.
/// </summary>
internal sealed record KernelLayout(string Prefix)
{
    /// <summary>Adds to the score.</summary>
    public static readonly KernelLayout Quality = new("exemplars.");

    /// <summary>Gives the <see cref="FaultOutputs"/>.</summary>
    public static readonly KernelLayout Faults = new("faults.");

    public string Gain => Prefix + "gain";

    public string Axes => Prefix + "axes";

    public string Centres => Prefix + "places";

    public string Weights => Prefix + "weights";

    public string Linear => Prefix + "linear";

    public string Bias => Prefix + "bias";

    /// <param name="axes">Distance is measured along this many principal axes. The rest count linearly.</param>
    /// <param name="outputs">Null for one output, whose tensors have no axis for it.</param>
    public Dictionary<string, long[]> Shapes(int exemplars, int axes, int width, int? outputs = null) => new()
    {
        [Gain] = [width],
        [Axes] = [axes, width],
        [Centres] = [exemplars, axes],
        [Weights] = outputs is null ? [exemplars] : [exemplars, outputs.Value],
        [Linear] = outputs is null ? [width] : [width, outputs.Value],
        [Bias] = [outputs ?? 1],
    };
}
