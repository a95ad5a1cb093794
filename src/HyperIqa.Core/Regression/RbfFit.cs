using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Regression;
using static TorchSharp.torch;

namespace HyperIqa.Core.Regression;

/// <summary>A solved regression on projected points, in float32. See <see cref="RbfLayout"/>.</summary>
/// <param name="Centres">[centres, axes]</param>
/// <param name="Weights">[centres, outputs]</param>
/// <param name="Bias">[outputs]</param>
internal sealed record RbfFit(Tensor Centres, Tensor Weights, Tensor Bias)
{
    private const int RowsAtOnce = 2048;

    /// <summary>The radial basis function.</summary>
    /// <returns>[points, centres]: exp(−distance²)</returns>
    public static Tensor Rbf(Tensor points, Tensor centres) => points.mm(centres.t()).mul_(2)
        .sub_(points.norm(1, keepdim: true).square())
        .sub_(centres.norm(1, keepdim: false).square())
        .exp_();

    public static RbfFit Read(RbfLayout layout, IReadOnlyDictionary<string, StoredTensor> tensors) => new(
        Tensors.From(tensors[layout.Centres]).t(),
        Tensors.From(tensors[layout.Weights]),
        Tensors.From(tensors[layout.Bias]));

    /// <param name="points">[images, axes]</param>
    /// <returns>[images, outputs]</returns>
    public Tensor Predict(Tensor points) => cat([.. points.split(RowsAtOnce).Select(part => WrappedTensorDisposeScope(
        () => Rbf(part.@double(), Centres.@double()).mm(Weights.@double()).@float() + Bias))]);

    /// <summary>The regression that gives <c>intercept + slope × this one's output</c>.</summary>
    public RbfFit Calibrated(LinearCalibration line) =>
        new(Centres, Weights * line.Slope, (Bias * line.Slope) + line.Intercept);

    /// <summary>The regression that gives the sum of the two.</summary>
    public RbfFit Plus(RbfFit other) =>
        new(cat([Centres, other.Centres]), cat([Weights, other.Weights]), Bias + other.Bias);
}
