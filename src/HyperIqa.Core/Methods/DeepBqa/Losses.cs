using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.DeepBqa;

/// <summary>Each is a mean where the paper has a norm, so that an image's size does not set its weight.</summary>
internal static class Losses
{
    /// <summary>Equation 2.</summary>
    public static Tensor Error(Tensor predicted, Tensor truth, Tensor weights) =>
        Detail.Inner((predicted - truth) * weights).square().mean();

    /// <summary>Equation 6.</summary>
    public static Tensor Score(Tensor outputs, Tensor targets) => (outputs - targets).square().mean();

    /// <summary>The squared steps between neighbouring cells, down and across (§3.3).</summary>
    public static Tensor TotalVariation(Tensor sensitivity)
    {
        var inner = Detail.Inner(sensitivity);
        return inner.diff(dim: -2).square().mean() + inner.diff(dim: -1).square().mean();
    }
}
