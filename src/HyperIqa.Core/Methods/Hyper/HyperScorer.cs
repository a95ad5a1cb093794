using HyperIqa.Core.Runtime;
using HyperIqa.Core.Weights;
using HyperIqa.Data.Images;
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
            model, architecture.Backbone, HyperArchitecture.BackbonePrefix, architecture.Pooling,
            compute, reuseFeatures);
        parameters = new Parameters(compute.Device);
        parameters.Load(architecture.HeadShapes().Keys.ToDictionary(name => name, name => model.Tensors[name]));
        heads = new Heads(architecture, parameters, compute);
    }

    public int PatchSize => HyperArchitecture.PatchSize;

    public PatchScores ScoreWindows(RgbImage image, bool dense)
    {
        using var scope = NewDisposeScope();
        var (features, windows, corners, count) = backbone.OfImage(image, dense);
        var (outputs, embeddings) = Score(features, windows, tap => tap.narrow(0, 0, count).mean([0]));
        var patches = corners.Zip(outputs.ToFloats(), (at, output) => new PatchScore(at, output)).ToArray();
        return new PatchScores(
            patches[..count], dense ? patches[count..] : patches, Mean(embeddings?.narrow(0, 0, count)));
    }

    public PatchScores ScoreCrops(RgbImage image, IReadOnlyList<Corner> corners)
    {
        using var scope = NewDisposeScope();
        var batches = corners.Chunk(ModelBackbone.CropBatch).Select(batch =>
        {
            using var inner = NewDisposeScope();
            var (outputs, embeddings) = Score(backbone.OfCrops(image, batch), Windows.OfPatch, tap => tap.squeeze(1));
            return (Outputs: outputs.ToFloats(), Embeddings: embeddings?.MoveToOuterDisposeScope());
        }).ToArray();
        PatchScore[] patches =
            [.. corners.Zip(batches.SelectMany(batch => batch.Outputs), (at, output) => new PatchScore(at, output))];
        return new PatchScores(
            patches, patches, Mean(architecture.Hyper ? cat([.. batches.Select(batch => batch.Embeddings!)]) : null));
    }

    public void Dispose()
    {
        backbone.Dispose();
        parameters.Dispose();
    }

    private static float[] Mean(Tensor? embeddings) => embeddings?.mean([0]).ToFloats() ?? [];

    /// <summary>
    /// A patch's embedding is the generated weights of the last two layers, for the likes of Figure 5.
    /// </summary>
    /// <param name="ofImages">Turns a tap into a row for each whole image.</param>
    private (Tensor Outputs, Tensor? Embeddings) Score(
        Features features, Windows windows, Func<Tensor, Tensor> ofImages)
    {
        var term = Exemplars.Term(architecture, parameters, features.Taps.Select(ofImages));
        var (outputs, layers) = heads.Score(features, windows, term);
        return (outputs,
            architecture.Hyper ? cat([.. layers[^2..].Select(layer => layer.Weight.flatten(1))], dim: 1) : null);
    }
}
