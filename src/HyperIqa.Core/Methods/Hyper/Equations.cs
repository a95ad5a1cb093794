using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Methods.Hyper;
using static HyperIqa.Scoring.Methods.Hyper.HyperArchitecture;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>One layer of the target network's weights θ.</summary>
/// <param name="Weight">[groups, out, in]: the patches of a group share their weights.</param>
/// <param name="Bias">[groups, out]</param>
internal sealed record TargetLayer(Tensor Weight, Tensor Bias);

/// <summary>
/// HyperIQA's equations 1 to 5, in the paper's order. A patch x comes as its <see cref="Features"/> from the backbone,
/// and its score is q. <see cref="OnnxHeads"/> computes the same without libtorch.
/// </summary>
internal sealed class Equations(HyperArchitecture architecture, Parameters parameters)
{
    private static readonly string[] Reductions = ["conv1.0", "conv1.2", "conv1.4"];

    /// <summary>Equation 1, φ(x, θ) = q: without a hyper network, one θ serves every patch.</summary>
    public TargetLayer[] FixedWeights() =>
    [
        .. Enumerable.Range(1, 5).Select(n => new TargetLayer(
            parameters[$"target.fc{n}.weight"].unsqueeze(0), parameters[$"target.fc{n}.bias"].unsqueeze(0))),
    ];

    /// <summary>Equation 2, φ(x, θₓ) = q: the target network (§3.4). It always runs in float32.</summary>
    /// <param name="content">[groups, patches, 224]</param>
    /// <returns>[groups, patches]</returns>
    public static Tensor TargetNetwork(Tensor content, TargetLayer[] weights)
    {
        static Tensor Apply(TargetLayer layer, Tensor x) =>
            x.matmul(layer.Weight.transpose(1, 2)) + layer.Bias.unsqueeze(1);

        using var scope = NewDisposeScope();
        var hidden = weights[..^1].Aggregate(content, (x, layer) => Apply(layer, x).sigmoid());
        return Apply(weights[^1], hidden).squeeze(2).MoveToOuterDisposeScope();
    }

    /// <summary>Equation 3, θₓ = H(S(x), γ): the hyper network (§3.3) writes the weights for each window.</summary>
    /// <param name="semantic">S(x), as [images, rows, columns, channels]</param>
    public TargetLayer[] HyperNetwork(Tensor semantic, Windows windows)
    {
        // The 1×1 convolutions run before the cut, once for each cell however many windows hold it.
        var reduced = Reductions.Aggregate(semantic, (x, layer) => parameters.Linear(layer, x).relu());
        var hidden = windows.Cut(reduced).to(ScalarType.Float32);
        var pooled = hidden.mean([1, 2]);

        // A generated block is read in channel, row, column order.
        Tensor Weight(int n) => n < 5
            ? parameters.Convolve($"fc{n}w_conv", hidden).permute(0, 3, 1, 2)
            : parameters.Linear("fc5w_fc", pooled);
        return
        [
            .. Enumerable.Range(1, 5).Select(n => new TargetLayer(
                Weight(n).reshape(-1, TargetWidths[n], TargetWidths[n - 1]), parameters.Linear($"fc{n}b_fc", pooled))),
        ];
    }

    /// <summary>vₓ = Sₘₛ(x): the local distortion aware module (§3.2) gives the target network's input.</summary>
    /// <param name="taps">See <see cref="Features.Taps"/>.</param>
    /// <returns>[patches, 224]</returns>
    public Tensor Content(IReadOnlyList<Tensor> taps)
    {
        using var scope = NewDisposeScope();
        var parts = architecture.Taps.Select(tap =>
        {
            var cells = taps[tap - 1];
            if (architecture.CellsAcross(tap) > 1)
                cells = parameters.Linear($"res.lda{tap}_pool.0", cells).transpose(1, 2);
            return parameters.Linear($"res.lda{tap}_fc", cells.flatten(1));
        });
        return cat([.. parts], dim: 1).MoveToOuterDisposeScope();
    }

    /// <summary>
    /// Equation 4, φ(vₓ, H(S(x), γ)) = q: the whole model. Where there are more patches than windows, each window's
    /// weights serve an equal run of patches.
    /// </summary>
    /// <returns>Each patch's q, and the weights that gave them.</returns>
    public (Tensor Outputs, TargetLayer[] Weights) Score(Features features, Windows windows)
    {
        var weights = architecture.Hyper ? HyperNetwork(features.Semantic, windows) : FixedWeights();
        var groups = Content(features.Taps).reshape(weights[0].Weight.size(0), -1, TargetWidths[0]);
        return (TargetNetwork(groups, weights).flatten(), weights);
    }

    /// <summary>Equation 5, ℓ: the mean distance from each patch's q to the rating Q of its image (§3.5).</summary>
    public static Tensor Loss(Tensor outputs, Tensor ratings) => nn.functional.l1_loss(outputs, ratings);
}
