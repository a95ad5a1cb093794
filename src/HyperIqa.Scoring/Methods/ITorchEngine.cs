using HyperIqa.Scoring.Backbones.Vit;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Scoring.Methods;

/// <summary>What HyperIqa.Core adds to scoring when it is there: GPUs, bfloat16 and the other methods.</summary>
internal interface ITorchEngine
{
    /// <summary>Whether there is a libtorch to load.</summary>
    bool IsInstalled { get; }

    /// <summary>Whether that libtorch was built with CUDA. It loads nothing.</summary>
    bool HasCuda { get; }

    /// <summary>The kind that runs this model in libtorch. It throws at a method that it does not know.</summary>
    IModelKind KindOf(ModelFile model);

    RunningTransformer OpenTransformer(VitWeights weights, ComputeOptions compute, ScoringOptions options);
}
