using HyperIqa.Scoring.Regression;
using static TorchSharp.torch;

namespace HyperIqa.Core.Regression;

/// <summary>A run of features, such as one layer's.</summary>
/// <param name="Share">Its share of the distance between two images, against the other groups'.</param>
internal readonly record struct FeatureGroup(int Width, double Share);

/// <summary>
/// Where a kernel regression measures the distance between images. The kernel is a radial basis function along the
/// principal axes, plus a linear one on what they leave. See <see cref="KernelLayout"/>.
/// </summary>
/// <param name="Gain">[width]</param>
/// <param name="Axes">[axes, width]</param>
internal sealed record KernelSpace(Tensor Gain, Tensor Axes)
{
    /// <summary>The weight of the linear kernel against that of the radial one.</summary>
    private const float ResidualShare = 0.5f;

    /// <param name="images">[images, width]</param>
    /// <param name="channelWeights">[width]: how much each channel counts within its group.</param>
    /// <param name="spread">The images' mean squared distance from the origin. The larger, the more local.</param>
    public static KernelSpace Fit(
        Tensor images, Tensor channelWeights, IReadOnlyList<FeatureGroup> groups, double spread, long axes, int seed)
    {
        var power = images.square().mean([0]);
        var gain = channelWeights.clone();
        var total = groups.Sum(group => group.Share);
        var start = 0L;
        foreach (var (width, share) in groups)
        {
            var part = gain.narrow(0, start, width);
            var size = (part.square() * power.narrow(0, start, width)).sum().clamp_min(1e-6);
            part.mul_((size.reciprocal() * (spread * share / total)).sqrt());
            start += width;
        }
        return new KernelSpace(gain, Rounded(PrincipalAxes.Of(images * gain, axes, seed)));
    }

    /// <summary>The kernel between each two points.</summary>
    public static Tensor Gram(Tensor centres, Tensor residual) =>
        KernelRegression.RbfKernel(centres, centres).addmm_(residual, residual.t(), alpha: ResidualShare);

    /// <param name="points">[points, width]. It is overwritten.</param>
    /// <returns>Each point's place along the axes, and what is left of it.</returns>
    public (Tensor Centres, Tensor Residual) Split(Tensor points)
    {
        var centres = Rounded(points.mul_(Gain).mm(Axes.t()));
        return (centres, points.addmm_(centres, Axes, alpha: -1));
    }

    /// <summary>The linear kernel's part of a solution, as a slope in each channel.</summary>
    /// <param name="weights">[points, outputs]</param>
    /// <returns>[width, outputs]</returns>
    public Tensor Slopes(Tensor residual, Tensor weights)
    {
        var slopes = residual.t().mm(weights) * ResidualShare;
        return (slopes - Axes.t().mm(Axes.mm(slopes))) * Gain.unsqueeze(1);
    }

    /// <summary>The model holds its matrices in float16, and the weights must suit those very values.</summary>
    private static Tensor Rounded(Tensor x) => x.to(ScalarType.Float16).to(ScalarType.Float32);
}
