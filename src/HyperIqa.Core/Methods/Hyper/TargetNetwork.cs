using HyperIqa.Core.Runtime;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper;

/// <param name="Weight">[groups, out, in]</param>
/// <param name="Bias">[groups, out]</param>
internal sealed record TargetLayer(Tensor Weight, Tensor Bias)
{
    public Tensor Apply(Tensor input) => input.matmul(Weight.transpose(1, 2)) + Bias.unsqueeze(1);
}

/// <summary>The small network that gives a patch its score (§3.4). It always runs in float32.</summary>
internal static class TargetNetwork
{
    /// <param name="content">[groups, patches, 224]: the patches of a group share their weights.</param>
    /// <returns>[groups, patches]</returns>
    public static Tensor Score(Tensor content, IReadOnlyList<TargetLayer> layers)
    {
        using var scope = NewDisposeScope();
        var hidden = layers.SkipLast(1).Aggregate(content, (x, layer) => layer.Apply(x).sigmoid());
        return layers[^1].Apply(hidden).squeeze(2).MoveToOuterDisposeScope();
    }

    /// <summary>One set of weights for every patch: the network without its hyper network, as in Table 5.</summary>
    public static TargetLayer[] Learnt(Parameters parameters) =>
    [
        .. Enumerable.Range(1, 5).Select(n => new TargetLayer(
            parameters[$"target.fc{n}.weight"].unsqueeze(0), parameters[$"target.fc{n}.bias"].unsqueeze(0))),
    ];
}
