using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.OpinionFree;

/// <summary>A trained opinion-free network. A whole image is pooled first and scored once, as in the paper.</summary>
internal sealed class OpinionFreeScorer : IQualityNetwork
{
    private readonly ModelBackbone backbone;
    private readonly Parameters parameters;
    private readonly Heads heads;
    private readonly bool givesDeviation;

    public OpinionFreeScorer(ModelFile model, Compute compute, bool reuseFeatures)
    {
        var architecture = OpinionFreeArchitecture.Of(model);
        var weights = BackboneWeights.Within(
            model.Tensors, architecture.Backbone, OpinionFreeArchitecture.BackbonePrefix);
        backbone = new ModelBackbone(weights, OpinionFreeArchitecture.Taps, compute, reuseFeatures);
        parameters = new Parameters(compute.Device, model.TensorsOf(architecture.HeadShapes()));
        (heads, givesDeviation) = (new Heads(architecture, parameters), architecture.Deviation);
    }

    public int PatchSize => Windows.PatchSize;

    public PatchScores ScoreWindows(RgbImage image, bool dense)
    {
        using var scope = NewDisposeScope();
        var windowed = WindowedImage.Of(image, dense);
        var (_, windows, corners, spaced) = windowed;
        var features = backbone.OfImage(windowed);
        var local = Score(heads.Embed(heads.PoolWindows(features, windows)), corners);
        var whole = heads.Embed(heads.PoolImages(features, spaced));
        return new PatchScores(Score(whole, [default]), dense ? local[spaced..] : local, whole.ToFloats());
    }

    public PatchScores ScoreCrops(RgbImage image, IReadOnlyList<Corner> corners)
    {
        using var scope = NewDisposeScope();
        var pooled = cat([.. corners.Chunk(ModelBackbone.CropBatch).Select(batch =>
        {
            using var inner = NewDisposeScope();
            return heads.PoolImages(backbone.OfCrops(image, batch)).MoveToOuterDisposeScope();
        })]);
        var embedded = heads.Embed(pooled);
        var patches = Score(embedded, corners);
        return new PatchScores(patches, patches, embedded.mean([0]).ToFloats());
    }

    public void Dispose()
    {
        backbone.Dispose();
        parameters.Dispose();
    }

    private PatchScore[] Score(Tensor embedded, IReadOnlyList<Corner> corners)
    {
        var quality = FixedScale.Apply(parameters, heads.Predict(embedded));
        var (means, deviations) = (quality.Mean.ToFloats(), quality.Deviation.ToFloats());
        return [.. corners.Select((at, i) => new PatchScore(at, means[i], givesDeviation ? deviations[i] : null))];
    }
}
