using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Methods.Hyper;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>
/// The local distortion aware module, which turns pooled taps into the target network's input (§3.2).
/// </summary>
internal static class DistortionModule
{
    /// <param name="taps">See <see cref="Features.Taps"/>.</param>
    /// <returns>[patches, 224]</returns>
    public static Tensor Content(HyperArchitecture architecture, Parameters parameters, IReadOnlyList<Tensor> taps)
    {
        using var scope = NewDisposeScope();
        var parts = architecture.Taps.Select(tap =>
        {
            var cells = Standardisation.Apply(parameters, $"tap{tap}", taps[tap - 1]);
            if (architecture.CellsAcross(tap) > 1)
                cells = parameters.Linear($"res.lda{tap}_pool.0", cells).transpose(1, 2);
            return parameters.Linear($"res.lda{tap}_fc", cells.flatten(1));
        });
        return cat([.. parts], dim: 1).MoveToOuterDisposeScope();
    }
}
