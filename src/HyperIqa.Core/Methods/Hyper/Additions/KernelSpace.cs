using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Networks;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper.Additions;

/// <summary>
/// Where a kernel regression measures the distance between images. The kernel is a radial basis function along the
/// principal axes, plus a linear one on what they leave. See <see cref="KernelLayout"/>.
/// </summary>
/// <param name="Gain">[width]</param>
/// <param name="Axes">[axes, width]</param>
internal sealed record KernelSpace(Tensor Gain, Tensor Axes)
{
    private const int AxisRounds = 3;

    /// <summary>The weight of the linear kernel against that of the radial one.</summary>
    private const float RestShare = 0.5f;

    /// <param name="images">[images, width]</param>
    /// <param name="trust">[width]: how much each channel counts within its tap.</param>
    /// <param name="tapShares">Each tap's share of the distance between two images.</param>
    /// <param name="spread">The images' mean squared distance from the origin. The larger, the more local.</param>
    public static KernelSpace Fit(
        HyperArchitecture architecture, Tensor images, Tensor trust, double[] tapShares, double spread, long axes,
        int seed)
    {
        var (power, gain) = (images.square().mean([0]), trust.clone());
        var (start, total) = (0L, architecture.Taps.Sum(tap => tapShares[tap - 1]));
        foreach (var tap in architecture.Taps)
        {
            var width = architecture.PooledWidth(tap);
            var part = gain.narrow(0, start, width);
            var size = (part.square() * power.narrow(0, start, width)).sum().clamp_min(1e-6);
            part.mul_((size.reciprocal() * (spread * tapShares[tap - 1] / total)).sqrt());
            start += width;
        }
        return new KernelSpace(gain, Rounded(PrincipalAxes(images * gain, axes, seed)));
    }

    /// <summary>The kernel between each two points.</summary>
    public static Tensor Gram(Tensor places, Tensor rest) =>
        KernelRegression.RbfKernel(places, places).addmm_(rest, rest.t(), alpha: RestShare);

    /// <param name="points">[points, width]. It is overwritten.</param>
    /// <returns>Each point's place along the axes, and what is left of it.</returns>
    public (Tensor Places, Tensor Remainder) Split(Tensor points)
    {
        var places = Rounded(points.mul_(Gain).mm(Axes.t()));
        return (places, points.addmm_(places, Axes, alpha: -1));
    }

    /// <summary>The linear kernel's part of a solution, as a slope in each channel.</summary>
    /// <param name="weights">[points, outputs]</param>
    /// <returns>[width, outputs]</returns>
    public Tensor Slopes(Tensor rest, Tensor weights)
    {
        var slopes = rest.t().mm(weights) * RestShare;
        return (slopes - Axes.t().mm(Axes.mm(slopes))) * Gain.unsqueeze(1);
    }

    /// <summary>The model holds its matrices in float16, and the weights must suit those very values.</summary>
    private static Tensor Rounded(Tensor x) => x.to(ScalarType.Float16).to(ScalarType.Float32);

    /// <summary>By subspace iteration. Any basis of their span would do, since only distances are used.</summary>
    private static Tensor PrincipalAxes(Tensor points, long count, int seed)
    {
        using var scope = NewDisposeScope();
        var axes = RandomTensors.Uniform(seed, KernelLayout.Quality.Axes, [count, points.size(1)], bound: 1).t();
        for (var round = 0; round < AxisRounds; round++)
            axes = linalg.qr(points.t().mm(points.mm(axes))).Q;
        return axes.t().MoveToOuterDisposeScope();
    }
}
