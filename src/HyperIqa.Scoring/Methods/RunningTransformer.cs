using HyperIqa.Scoring.Backbones;
using HyperIqa.Scoring.Backbones.Vit;

namespace HyperIqa.Scoring.Methods;

/// <summary>A transformer that is ready to run, and how it runs.</summary>
internal sealed record RunningTransformer(IVitEngine Transformer, Engine Engine)
{
    /// <summary>
    /// If features are shared with trainings: gives those of a file, from the cache where it has them.
    /// </summary>
    public Func<IFeatureExtractor, Func<string, float[]>>? Cached { get; init; }

    public static RunningTransformer InOnnxRuntime(VitWeights weights, int threads)
    {
        var transformer = new OnnxVit(weights);
        return new(transformer, new Engine("cpu", transformer.Arithmetic, threads, transformer.UseThreads));
    }
}
