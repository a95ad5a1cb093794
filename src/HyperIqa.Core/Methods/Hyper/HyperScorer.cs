using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Methods.Hyper.OfflineAdaptFaults;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>A trained HyperIQA network.</summary>
internal sealed class HyperScorer : IQualityNetwork
{
    private readonly HyperArchitecture architecture;
    private readonly Parameters parameters;
    private readonly ModelBackbone backbone;
    private readonly Heads heads;

    public HyperScorer(ModelFile model, Compute compute, bool reuseFeatures)
    {
        architecture = HyperArchitecture.Of(model);
        backbone = new ModelBackbone(
            architecture.BackboneOf(model), architecture.Pooling, compute, reuseFeatures, architecture.Hyper);
        parameters = new Parameters(compute.Device);
        parameters.Load(architecture.HeadShapes().Keys.ToDictionary(name => name, name => model.Tensors[name]));
        heads = new Heads(architecture, parameters, compute);
    }

    public int PatchSize => HyperArchitecture.PatchSize;

    public PatchScores ScoreWindows(RgbImage image, bool dense)
    {
        using var scope = NewDisposeScope();
        var windowed = WindowedImage.Of(image, dense);
        var count = windowed.ScoredWindowCount;
        var (outputs, embeddings, severities) =
            Score(backbone.OfImage(windowed), windowed.Windows, tap => tap.narrow(0, 0, count).mean([0]));
        return windowed.Scores(outputs.ToFloats(), Mean(embeddings?.narrow(0, 0, count))) with
        {
            Severities = Mean(severities),
        };
    }

    public PatchScores ScoreCrops(RgbImage image, IReadOnlyList<Corner> corners)
    {
        var crops = corners.Chunk(ModelBackbone.CropBatch).SelectMany(batch =>
        {
            using var scope = NewDisposeScope();
            var (outputs, embeddings, severities) =
                Score(backbone.OfCrops(image, batch), Windows.OfPatch, tap => tap.squeeze(1));
            return outputs.ToFloats()
                .Select((output, at) => new HeadScores([output], Row(embeddings, at), Row(severities, at)))
                .ToList();
        });
        return HeadScores.OfCrops(corners, [.. crops]);
    }

    public void Dispose()
    {
        backbone.Dispose();
        parameters.Dispose();
    }

    private static float[] Mean(Tensor? rows) => rows?.mean([0]).ToFloats() ?? [];

    private static float[] Row(Tensor? rows, int index) => rows?[index].ToFloats() ?? [];

    /// <summary>
    /// A patch's embedding is the generated weights of the last two layers, for the likes of Figure 5.
    /// </summary>
    /// <param name="ofImages">Turns a tap into a row for each whole image.</param>
    private (Tensor Outputs, Tensor? Embeddings, Tensor? Severities) Score(
        Features features, Windows windows, Func<Tensor, Tensor> ofImages)
    {
        var kernelScore = KernelTerms.Quality(architecture, parameters, features.Taps.Select(ofImages));
        var severities = KernelTerms.Severities(architecture, parameters, features.Taps.Select(ofImages));
        var (outputs, layers) = heads.Score(features, windows, kernelScore);
        return (
            severities is null ? outputs : KernelTerms.ApplyFaultPenalty(parameters, outputs, severities),
            architecture.Hyper ? cat([.. layers[^2..].Select(layer => layer.Weight.flatten(1))], dim: 1) : null,
            severities);
    }
}
