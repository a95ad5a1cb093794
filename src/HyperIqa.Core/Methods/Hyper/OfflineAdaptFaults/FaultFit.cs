using HyperIqa.Core.Regression;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Synthesis;
using HyperIqa.Scoring.Faults;
using HyperIqa.Scoring.Regression;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper.OfflineAdaptFaults;

/// <summary>
/// Solves for <see cref="KernelLayout.Faults"/> by kernel ridge regression, on the CPU. Its rows are the damaged
/// copies, and the better half of the rated images, which have no faults. Nobody has said what is wrong with the other
/// half.
/// </summary>
internal static class FaultFit
{
    private static readonly KernelLayout Layout = KernelLayout.Faults;

    /// <summary>
    /// Each tap's share of the distance between two images. Tones and grain show in the early layers.
    /// </summary>
    private static readonly double[] TapShares = [3, 2, 2, 0.7];

    /// <summary>How many exemplars it has.</summary>
    public static int Count(
        int ratedImages, FaultSettings settings) => (ratedImages / 2) + settings.Copies + settings.Looks;

    /// <param name="rated">[fitted rows, width], laid out by <see cref="KernelTerms.Inputs"/></param>
    public static void Fit(HyperTraining training, TrainingFeatures features, Tensor rated)
    {
        using var scope = NewDisposeScope();
        var means = features.Gather("damaged copies", training.Copies.Count, index =>
            features.Of(training.MakeCopy(index)).Taps.Select(tap => tap.mean([0])));
        var copies = KernelTerms.Inputs(training.Architecture, training.Parameters, means).cpu();
        var (parameters, settings) = (training.Parameters, training.Settings.Faults);
        var better = training.Targets(training.FittedRows).cpu().argsort(descending: true)
            .narrow(0, 0, rated.size(0) / 2);
        var points = cat([rated.index_select(0, better), copies]);
        var labels = cat(
        [
            zeros(better.size(0), FaultOutputs.Count),
            Tensors.From([.. training.Copies.SelectMany(DamageLabels.Severities)], copies.size(0), FaultOutputs.Count),
        ]);

        // The taps are standardised on rated photos. Damage moves some channels far more, and they must not drown the
        // rest.
        var channelWeights = (points.square().mean([0]) + 0.1).rsqrt();
        var architecture = training.Architecture;
        var groups = KernelTerms.Groups(architecture, TapShares);
        var space = KernelSpace.Fit(
            points, channelWeights, groups, settings.Spread, architecture.FaultAxes, training.Job.Seed);
        var (centres, residual) = space.Split(points);
        var gram = KernelSpace.Gram(centres, residual).add_(1);
        gram.diagonal().add_(settings.Penalty);
        var weights = cholesky_solve(labels, linalg.cholesky(gram));

        parameters[Layout.Gain] = space.Gain;
        parameters[Layout.Axes] = space.Axes;
        parameters[Layout.Centres] = centres;
        parameters[Layout.Weights] = weights;
        parameters[Layout.Linear] = space.Slopes(residual, weights);
        parameters[Layout.Bias] = weights.sum(dim: 0);
        parameters[FaultOutputs.Floor] = Tensors.From([(float)FaultPenalty.FloorOf(training.Scale)], 1);
        parameters[FaultOutputs.Tolerance] =
            tensor(Enumerable.Range(0, FaultOutputs.Count).Select(fault => Tolerance((Fault)fault)).ToArray());
    }

    /// <summary>
    /// Ratings teach a model much of what blur and noise cost, so those are left to it for longer. Bright good photos
    /// look a little overexposed, and a haze that ruins a photo looks mild. Ratings reward sharpness, so only
    /// this lowers an oversharpened photo.
    /// </summary>
    private static float Tolerance(Fault fault) => fault switch
    {
        Fault.Blurry or Fault.Overexposed => 0.35f,
        Fault.LowContrast => 0.22f,
        Fault.Oversharpened => 0.15f,
        _ => 0.25f,
    };
}
