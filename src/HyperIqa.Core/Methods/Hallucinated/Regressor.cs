using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.ModelFiles;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hallucinated;

/// <summary>The hallucination-guided quality regression network of §3.3.</summary>
/// <param name="trunk">R₁ of equation 11.</param>
internal sealed class Regressor(HallucinatedArchitecture architecture, Parameters parameters, TorchResNet trunk)
{
    public const string TrunkPrefix = "regressor.trunk.", HeadPrefix = "regressor.head.";

    private const int Hidden = 128;

    /// <summary>A discrepancy of 8 grey levels then weighs as much as one deviation of the image.</summary>
    private const double MapGain = 32;

    public static Dictionary<string, long[]> HeadShapes(HallucinatedArchitecture architecture)
    {
        var channels = architecture.Trunk.Channels[^1];
        Dictionary<string, long[]> shapes = [];
        shapes.AddLayer($"{HeadPrefix}hidden", Hidden, architecture.Fuses ? 2 * channels : channels);
        shapes.AddLayer($"{HeadPrefix}output", 1, Hidden);
        if (architecture.Fuses)
            shapes.AddLayer($"{HeadPrefix}projection", channels, architecture.Width);
        return shapes;
    }

    /// <summary>I_map of equation 10.</summary>
    public static Tensor Discrepancy(Tensor distorted, Tensor reference) => (distorted - reference).abs();

    /// <param name="reference">Hallucinated or true. Null where the architecture has none.</param>
    /// <param name="deepest">See <see cref="Hallucination.Deepest"/>.</param>
    /// <returns>[patches]</returns>
    public Tensor Score(Tensor distorted, Tensor? reference, Tensor? deepest)
    {
        using var scope = NewDisposeScope();
        var features = Layers.Pool(trunk.RunStandardised(Input(distorted, reference)));
        // Equation 11. The projection is linear, so it commutes with the pool.
        if (architecture.Fuses)
            features = cat([parameters.Linear($"{HeadPrefix}projection", Layers.Pool(deepest!)), features], dim: 1);
        var hidden = parameters.Linear($"{HeadPrefix}hidden", features).relu();
        return parameters.Linear($"{HeadPrefix}output", hidden).squeeze(1).MoveToOuterDisposeScope();
    }

    /// <summary>What the trunk takes: the image, and beside it any discrepancy map.</summary>
    public static Tensor Input(Tensor distorted, Tensor? reference) => reference is null
        ? TorchResNet.Standardise(distorted)
        : cat([TorchResNet.Standardise(distorted), Discrepancy(distorted, reference) * MapGain], dim: 3);
}
