using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Regression;
using static TorchSharp.torch;

namespace HyperIqa.Core.Regression;

/// <summary>A run of features, such as one layer's.</summary>
/// <param name="Share">Its share of the distance between two images, against the other groups'.</param>
internal readonly record struct FeatureGroup(int Width, double Share);

/// <summary>
/// Takes features to the few axes along which a kernel measures distance. See <see cref="RbfLayout"/>. Its tensors
/// belong to the dispose scope that it was made in.
/// </summary>
internal sealed record Projection(Tensor Mean, Tensor Gain, Tensor Axes)
{
    private const int LargestByte = 127, SubspaceRounds = 3;

    /// <summary>Standardises the features, and finds their principal axes.</summary>
    /// <param name="sample">[images, features]. It is overwritten.</param>
    /// <param name="spread">The images' mean squared distance from their centre. The larger, the more local.</param>
    public static Projection Fit(Tensor sample, IReadOnlyList<FeatureGroup> groups, double spread, int axes, int seed)
    {
        using var scope = NewDisposeScope();
        var mean = sample.mean([0]);
        var deviation = sample.sub_(mean).norm(0) / Math.Sqrt(sample.size(0));
        var total = groups.Sum(group => group.Share);
        var gain = cat([.. deviation.split([.. groups.Select(group => (long)group.Width)]).Zip(groups, (part, group) =>
        {
            // With the median beside it, a feature that hardly varies is not blown up.
            var standardising = (part + part.median()).clamp_min(1e-6).reciprocal();
            return standardising * Math.Sqrt(spread * group.Share / total) / (part * standardising).norm()
                .clamp_min(1e-6);
        })]);
        var count = Math.Min(axes, Math.Min(sample.size(0), sample.size(1)));
        var found = PrincipalAxes(sample.mul_(gain), count, seed);

        // The model holds the axes as bytes, with each feature's step in its gain.
        var steps = found.abs().amax([1]).clamp_min(1e-12) / LargestByte;
        return new Projection(
            mean.MoveToOuterDisposeScope(),
            (gain * steps).MoveToOuterDisposeScope(),
            (found / steps.unsqueeze(1)).round_().MoveToOuterDisposeScope());
    }

    public static Projection Read(RbfLayout layout, IReadOnlyDictionary<string, StoredTensor> tensors) => new(
        Tensors.From(tensors[layout.Mean]), Tensors.From(tensors[layout.Gain]), Tensors.From(tensors[layout.Axes]));

    /// <param name="features">[images, features]. It is overwritten.</param>
    /// <returns>[images, axes]</returns>
    public Tensor Apply(Tensor features) => features.sub_(Mean).mul_(Gain).mm(Axes);

    /// <summary>Gives the tensors in which a model holds this projection, and a fit on its points.</summary>
    public Dictionary<string, StoredTensor> Store(RbfLayout layout, RbfFit fit) => new()
    {
        [layout.Mean] = Mean.Store(),
        [layout.Gain] = Gain.Store(),
        [layout.Axes] = Axes.Store(ElementType.I8),
        [layout.Centres] = fit.Centres.t().Store(ElementType.F16),
        [layout.Weights] = fit.Weights.Store(),
        [layout.Bias] = fit.Bias.Store(),
    };

    /// <summary>Finds the directions in which the points differ most, by subspace iteration.</summary>
    /// <param name="points">[points, width], centred</param>
    /// <returns>[width, count], orthonormal. Any basis of their span will do, since only distances are used.</returns>
    private static Tensor PrincipalAxes(Tensor points, long count, int seed)
    {
        // The name seeds the first guess, so another name would change every model.
        var axes = RandomTensors.Uniform(seed, "exemplars.axes", [count, points.size(1)], bound: 1).t();
        for (var round = 0; round < SubspaceRounds; round++)
            axes = linalg.qr(points.t().mm(points.mm(axes))).Q;
        return axes;
    }
}
