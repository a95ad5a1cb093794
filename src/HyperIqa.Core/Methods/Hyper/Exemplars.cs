using HyperIqa.Core.Runtime;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>
/// A term that the paper does not have: how like each training image, or exemplar, a whole image is. The distortion
/// module is linear, and so cannot follow two data sets whose raters wanted different things of different photos.
/// </summary>
internal static class Exemplars
{
    public const string Prefix = "exemplars.";
    public const string Gain = Prefix + "gain", Axes = Prefix + "axes", Places = Prefix + "places";
    public const string Weights = Prefix + "weights", Linear = Prefix + "linear", Bias = Prefix + "bias";

    /// <summary>Fitting holds several square matrices of this side.</summary>
    public const int MaxCount = 20_000;

    /// <param name="axes">Likeness is measured along this many principal axes. The rest count linearly.</param>
    public static Dictionary<string, long[]> Shapes(int count, int axes, int width) => new()
    {
        [Gain] = [width],
        [Axes] = [axes, width],
        [Places] = [count, axes],
        [Weights] = [count],
        [Linear] = [width],
        [Bias] = [1],
    };

    /// <summary>The standardised taps side by side.</summary>
    /// <param name="means">For each layer, [images, pooled width]: the mean over each image's windows.</param>
    public static Tensor Inputs(HyperArchitecture architecture, Parameters parameters, IReadOnlyList<Tensor> means) =>
        cat([.. architecture.Taps.Select(tap => Standardisation.Apply(parameters, $"tap{tap}", means[tap - 1]))], -1);

    /// <param name="means">As for <see cref="Inputs"/>.</param>
    /// <returns>[images], in the units of the network's output; null for a network without exemplars.</returns>
    public static Tensor? Term(HyperArchitecture architecture, Parameters parameters, IEnumerable<Tensor> means)
    {
        if (architecture.Exemplars == 0)
            return null;
        using var scope = NewDisposeScope();
        var x = Inputs(architecture, parameters, [.. means]);
        var likeness = Likeness((x * parameters[Gain]).mm(parameters[Axes].t()), parameters[Places]);
        return (likeness.mv(parameters[Weights]) + x.mv(parameters[Linear]) + parameters[Bias])
            .MoveToOuterDisposeScope();
    }

    /// <returns>[places, exemplars]: exp(−distance²)</returns>
    public static Tensor Likeness(Tensor places, Tensor exemplars) => places.mm(exemplars.t()).mul_(2)
        .sub_(places.norm(1, keepdim: true).square())
        .sub_(exemplars.norm(1, keepdim: false).square())
        .exp_();
}
