using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Regression;
using static TorchSharp.torch;

namespace HyperIqa.Core.Regression;

/// <summary>Runs a regression in <see cref="KernelLayout"/>.</summary>
internal static class KernelRegression
{
    /// <summary>The radial basis function kernel.</summary>
    /// <returns>[points, centres]: exp(−distance²)</returns>
    public static Tensor RbfKernel(Tensor points, Tensor centres) => points.mm(centres.t()).mul_(2)
        .sub_(points.norm(1, keepdim: true).square())
        .sub_(centres.norm(1, keepdim: false).square())
        .exp_();

    /// <param name="x">[images, width], standardised</param>
    public static Tensor Predict(KernelLayout layout, Parameters parameters, Tensor x)
    {
        using var scope = NewDisposeScope();
        var points = (x * parameters[layout.Gain]).mm(parameters[layout.Axes].t());
        var local = RbfKernel(points, parameters[layout.Centres]).matmul(parameters[layout.Weights]);
        return (local + x.matmul(parameters[layout.Linear]) + parameters[layout.Bias]).MoveToOuterDisposeScope();
    }
}
