using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Regression;
using static TorchSharp.torch;

namespace HyperIqa.Core.Regression;

/// <summary>The directions in which points differ most, by subspace iteration.</summary>
internal static class PrincipalAxes
{
    private const int Rounds = 3;

    /// <param name="points">[points, width], centred</param>
    /// <returns>[count, width], orthonormal. Any basis of their span will do where only distances are used.</returns>
    public static Tensor Of(Tensor points, long count, int seed)
    {
        using var scope = NewDisposeScope();
        var axes = RandomTensors.Uniform(seed, KernelLayout.Quality.Axes, [count, points.size(1)], bound: 1).t();
        for (var round = 0; round < Rounds; round++)
            axes = linalg.qr(points.t().mm(points.mm(axes))).Q;
        return axes.t().MoveToOuterDisposeScope();
    }
}
