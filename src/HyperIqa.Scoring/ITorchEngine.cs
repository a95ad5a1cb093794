using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Networks;

namespace HyperIqa.Scoring;

/// <summary>A network that is ready to score, and how it runs.</summary>
/// <param name="Device">Such as cpu or cuda:0.</param>
/// <param name="Precision">fp32, bf16 or int8.</param>
/// <param name="Workers">How many images it is best to score at once.</param>
/// <param name="UseThreads">Sets how many threads a score takes when it is started from the calling one.</param>
internal sealed record RunningNetwork(
    IQualityNetwork Network, string Device, string Precision, int Workers, Action<int> UseThreads);

/// <summary>What HyperIqa.Core adds to scoring when it is there: GPUs, bfloat16 and the other methods.</summary>
internal interface ITorchEngine
{
    /// <summary>Whether there is a libtorch to load.</summary>
    bool IsInstalled { get; }

    /// <summary>Whether that libtorch was built with CUDA. It loads nothing.</summary>
    bool HasCuda { get; }

    /// <summary>Throws unless the model is sound. It needs no libtorch.</summary>
    void Check(ModelFile model);

    RunningNetwork Open(ModelFile model, ComputeOptions compute, ScoringOptions options);
}
