using HyperIqa.Core.Regression;
using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Faults;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.Regression;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper.OfflineAdaptFaults;

/// <summary>
/// Terms that the paper does not have: how like each training image, or exemplar, a whole image is. The distortion
/// module is linear, and so cannot follow two data sets whose raters wanted different things of different photos.
/// See <see cref="KernelLayout"/>.
/// </summary>
internal static class KernelTerms
{
    /// <summary>Fitting holds several square matrices of this side.</summary>
    public const int MaxExemplars = 20_000;

    /// <summary>Whether a tensor is part of a kernel regression, and so is solved for and never stepped.</summary>
    public static bool Owns(string tensor) =>
        tensor.StartsWith(KernelLayout.Quality.Prefix, StringComparison.Ordinal)
        || tensor.StartsWith(KernelLayout.Faults.Prefix, StringComparison.Ordinal);

    /// <param name="shares">Of each of the four layers.</param>
    public static FeatureGroup[] Groups(HyperArchitecture architecture, double[] shares) =>
        [.. architecture.Taps.Select(tap => new FeatureGroup(architecture.PooledWidth(tap), shares[tap - 1]))];

    /// <summary>The standardised taps side by side.</summary>
    /// <param name="means">For each layer, [images, pooled width]: the mean over each image's windows.</param>
    public static Tensor Inputs(HyperArchitecture architecture, Parameters parameters, IReadOnlyList<Tensor> means) =>
        cat([.. architecture.Taps.Select(tap => Standardisation.Apply(parameters, $"tap{tap}", means[tap - 1]))], -1);

    /// <param name="means">As for <see cref="Inputs"/>.</param>
    /// <returns>[images], in the units of the network's output; null for a network without exemplars.</returns>
    public static Tensor? Quality(HyperArchitecture architecture, Parameters parameters, IEnumerable<Tensor> means) =>
        architecture.Exemplars == 0
            ? null
            : KernelRegression.Predict(KernelLayout.Quality, parameters, Inputs(architecture, parameters, [.. means]));

    /// <param name="means">As for <see cref="Inputs"/>.</param>
    /// <returns>[images, <see cref="FaultOutputs.Count"/>]; null for a network that knows no faults.</returns>
    public static Tensor? Severities(
        HyperArchitecture architecture, Parameters parameters, IEnumerable<Tensor> means) =>
        architecture.FaultExemplars == 0
            ? null
            : KernelRegression.Predict(KernelLayout.Faults, parameters, Inputs(architecture, parameters, [.. means]));

    /// <summary>See <see cref="FaultOutputs.Tolerance"/>.</summary>
    /// <param name="outputs">[patches], an equal run for each image</param>
    public static Tensor ApplyFaultPenalty(Parameters parameters, Tensor outputs, Tensor severities)
    {
        var excess = (severities - parameters[FaultOutputs.Tolerance]).amax([1], keepdim: true);
        var share = (excess.relu() * FaultOutputs.PenaltyRate).tanh();
        var byImage = outputs.view(share.size(0), -1);
        return (byImage - (share * (byImage - parameters[FaultOutputs.Floor]).relu())).flatten();
    }
}
