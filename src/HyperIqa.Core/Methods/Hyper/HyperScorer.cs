using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>A trained HyperIQA network in libtorch.</summary>
internal sealed class HyperScorer : IQualityNetwork
{
    private readonly HyperArchitecture architecture;
    private readonly Parameters parameters;
    private readonly ModelBackbone backbone;
    private readonly Heads heads;

    public HyperScorer(ModelFile model, Compute compute, bool reuseFeatures)
    {
        architecture = HyperArchitecture.Of(model);
        backbone = new ModelBackbone(architecture.BackboneOf(model), architecture.Pooling, compute, reuseFeatures);
        parameters = new Parameters(compute.Device);
        parameters.Load(architecture.HeadShapes().Keys.ToDictionary(name => name, name => model.Tensors[name]));
        heads = new Heads(architecture, parameters, compute);
    }

    public int PatchSize => HyperArchitecture.PatchSize;

    public PatchScores ScoreWindows(RgbImage image, bool dense)
    {
        using var scope = NewDisposeScope();
        var windowed = WindowedImage.Of(image, dense);
        var scored = Score(backbone.OfImage(windowed), windowed.Windows);
        var embedding = Vectors.Mean([.. scored.Take(windowed.ScoredWindowCount).Select(window => window.Embedding)]);
        return windowed.Scores(scored.Select(window => window.Output), embedding);
    }

    public PatchScores ScoreCrops(RgbImage image, IReadOnlyList<Corner> corners)
    {
        var scored = corners.Chunk(ModelBackbone.CropBatch).SelectMany(batch =>
        {
            using var scope = NewDisposeScope();
            return Score(backbone.OfCrops(image, batch), Windows.OfPatch);
        }).ToList();
        PatchScore[] patches = [.. corners.Zip(scored, (at, crop) => new PatchScore(at, crop.Output))];
        return new PatchScores(patches, patches, Vectors.Mean(scored.ConvertAll(crop => crop.Embedding)));
    }

    public void Dispose()
    {
        backbone.Dispose();
        parameters.Dispose();
    }

    /// <summary>A patch's embedding is the generated weights of the last two layers, as Figure 5 shows them.</summary>
    private (float Output, float[] Embedding)[] Score(Features features, Windows windows)
    {
        var (outputs, layers) = heads.Score(features, windows);
        var embeddings = cat([.. layers[^2..].Select(layer => layer.Weight.flatten(1))], dim: 1).cpu();
        float[] Embedding(int patch) => architecture.Hyper ? embeddings[patch].ToFloats() : [];
        return [.. outputs.ToFloats().Select((output, patch) => (output, Embedding(patch)))];
    }
}
