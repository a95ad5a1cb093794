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
internal sealed class HyperScorer(ModelFile model, HyperArchitecture architecture, Compute compute, bool reuseFeatures)
    : IQualityNetwork
{
    private readonly ModelBackbone backbone =
        new(architecture.BackboneOf(model), architecture.Pooling, compute, reuseFeatures);

    private readonly Parameters parameters = new(compute.Device, model.TensorsOf(architecture.HeadShapes()));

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
        var (outputs, layers) = new Equations(architecture, parameters)
            .Score(Standardisation.Apply(parameters, features, compute.Type), windows);
        var embeddings = cat([.. layers[^2..].Select(layer => layer.Weight.flatten(1))], dim: 1).cpu();
        float[] Embedding(int patch) => architecture.Hyper ? embeddings[patch].ToFloats() : [];
        return [.. outputs.ToFloats().Select((output, patch) => (output, Embedding(patch)))];
    }
}
