using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Methods.Hyper;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>Writes the target network's weights from what a patch shows (§3.3).</summary>
internal static class HyperNetwork
{
    private static readonly string[] Reductions = ["conv1.0", "conv1.2", "conv1.4"];

    /// <param name="semantic">[images, rows, columns, channels]</param>
    /// <returns>A group for each window of each image.</returns>
    public static TargetLayer[] Generate(Parameters parameters, Tensor semantic, Windows windows)
    {
        // The 1×1 convolutions run before the cut, once for each cell however many windows hold it.
        var hidden = windows.Cut(Reductions.Aggregate(
            Standardisation.Apply(parameters, "semantic", semantic), (x, layer) => parameters.Linear(layer, x).relu()));
        hidden = hidden.to(ScalarType.Float32);
        var pooled = hidden.mean([1, 2]);
        var widths = HyperArchitecture.TargetWidths;
        return
        [
            .. Enumerable.Range(1, 5).Select(n =>
            {
                // A generated block is read in channel, row, column order.
                var weight = n < 5
                    ? parameters.Convolve($"fc{n}w_conv", hidden).permute(0, 3, 1, 2)
                    : parameters.Linear("fc5w_fc", pooled);
                return new TargetLayer(
                    weight.reshape(-1, widths[n], widths[n - 1]), parameters.Linear($"fc{n}b_fc", pooled));
            }),
        ];
    }
}
