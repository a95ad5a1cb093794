using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Backbones.ResNet;
using static TorchSharp.torch;
using F = TorchSharp.torch.nn.functional;

namespace HyperIqa.Core.Methods.OpinionFree;

/// <summary>A Gaussian belief about the quality of each image. Both are [images].</summary>
internal sealed record Quality(Tensor Mean, Tensor Deviation);

/// <summary>Everything after the backbone (Figure 5), in float32. Tensors belong to the caller's scope.</summary>
internal sealed class Heads(OpinionFreeArchitecture architecture, Parameters parameters)
{
    public const string PooledName = "pooled", NeckName = "neck";
    public const string QualityName = "quality", ConsensusName = "consensus", DomainName = "domain";

    /// <summary>Keeps equation 3 from dividing by zero.</summary>
    private const double MinDeviation = 1e-3;

    /// <param name="windows">How many of each image's windows count, from the first.</param>
    /// <returns>[images, pooled width]</returns>
    public Tensor PoolImages(Features features, long? windows = null)
    {
        if (architecture.Summary == Summary.Mean)
            return features.Semantic.to(ScalarType.Float32).mean([1, 2]);
        var moments = Moments(features);
        moments = moments.view(features.Semantic.size(0), -1, moments.size(1));
        return moments.narrow(1, 0, windows ?? moments.size(1)).mean([1]);
    }

    /// <returns>[images × windows, pooled width]</returns>
    public Tensor PoolWindows(Features features, Windows windows) => architecture.Summary == Summary.Mean
        ? windows.Average(features.Semantic.to(ScalarType.Float32))
        : Moments(features);

    /// <summary>The end of the feature extractor F, which the three heads share.</summary>
    /// <returns>[images, feature width]</returns>
    public Tensor Embed(Tensor pooled)
    {
        var standard = Standardisation.Apply(parameters, PooledName, pooled);
        return architecture.Neck > 0 ? parameters.Linear(NeckName, standard) : standard;
    }

    /// <summary>The quality predictor Q.</summary>
    public Quality Predict(Tensor embedded)
    {
        var output = Layers(QualityName, embedded, x => F.leaky_relu(x));
        var mean = output.select(1, 0);
        return new Quality(
            mean, architecture.Deviation ? F.softplus(output.select(1, 1)) + MinDeviation : ones_like(mean));
    }

    /// <summary>The consensus classifier C.</summary>
    /// <returns>[pairs]: the log odds that most agents prefer the first image.</returns>
    public Tensor Consensus(Tensor first, Tensor second) =>
        Layers(ConsensusName, cat([first, second], dim: 1), x => x.relu()).squeeze(1);

    /// <summary>The domain discriminator D.</summary>
    /// <returns>[images]: the log odds that an image is synthetic.</returns>
    public Tensor Domain(Tensor embedded) => Layers(DomainName, embedded, x => x.relu()).squeeze(1);

    private static Tensor Moments(Features features) => cat([.. features.Taps], dim: 2).squeeze(1);

    private Tensor Layers(string head, Tensor x, Func<Tensor, Tensor> activate) => parameters.Linear(
        $"{head}.fc3", activate(parameters.Linear($"{head}.fc2", activate(parameters.Linear($"{head}.fc1", x)))));
}
