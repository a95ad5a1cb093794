using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Methods.Hyper;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>Everything after the backbone: equation 4.</summary>
internal sealed class Heads(HyperArchitecture architecture, Parameters parameters, Compute compute)
{
    /// <summary>
    /// Each window of <see cref="Features.Semantic"/> generates weights for one patch of <see cref="Features.Taps"/>,
    /// or for an equal run of them where there are more patches than windows.
    /// </summary>
    /// <returns>The patches' outputs in order, and the weights that gave them.</returns>
    public (Tensor Outputs, TargetLayer[] Layers) Score(Features features, Windows windows)
    {
        var layers = architecture.Hyper
            ? HyperNetwork.Generate(parameters, features.Semantic.to(compute.Type), windows)
            : TargetNetwork.Learnt(parameters);
        var content = DistortionModule.Content(architecture, parameters, features.Taps);
        var groups = content.reshape(layers[0].Weight.size(0), -1, content.size(1));
        return (TargetNetwork.Score(groups, layers).flatten(), layers);
    }
}
