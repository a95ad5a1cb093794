using HyperIqa.Core.Backbones;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Weights;
using HyperIqa.Data.Images;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>A trained HyperIQA network.</summary>
internal sealed class HyperScorer : IQualityNetwork
{
    /// <summary>Crops run this many at a time, which bounds memory.</summary>
    private const int CropBatch = 5;

    private readonly HyperArchitecture architecture;
    private readonly Parameters parameters;
    private readonly ResNet backbone;
    private readonly Heads heads;
    private readonly FeatureStore? store;

    public HyperScorer(ModelFile model, Compute compute, bool reuseFeatures)
    {
        architecture = HyperArchitecture.Of(model);
        var prefix = HyperArchitecture.BackbonePrefix;
        using (var unfolded = new Parameters(compute.Device))
        {
            unfolded.Load(architecture.Backbone.Shapes(prefix).Keys.ToDictionary(name => name, name => model.Tensors[name]));
            backbone = new ResNet(architecture.Backbone, unfolded, prefix, compute);
            if (reuseFeatures)
                store = FeatureStore.Shared(architecture.Backbone, unfolded, prefix, architecture.Pooling, compute);
        }
        if (store is not null && !Directory.Exists(store.Folder))
            store = null;
        parameters = new Parameters(compute.Device);
        parameters.Load(architecture.HeadShapes().Keys.ToDictionary(name => name, name => model.Tensors[name]));
        heads = new Heads(architecture, parameters, compute);
    }

    public int PatchSize => HyperArchitecture.PatchSize;

    public PatchScores ScoreWindows(RgbImage image, bool dense)
    {
        using var scope = NewDisposeScope();
        var (middle, origin) = Features.WholeCells(image);
        var (rows, columns) = (middle.Height / Windows.CellPixels, middle.Width / Windows.CellPixels);
        var spaced = Windows.Spaced(rows, columns);
        var windows = dense ? spaced with { Corners = [.. spaced.Corners, .. Windows.Dense(rows, columns).Corners] } : spaced;
        var features = store is null || dense
            ? Features.Extract(backbone, architecture.Pooling, [middle], windows)
            : store.Read(store.Add(backbone, middle));
        var (outputs, embeddings) = Score(features, windows);
        var patches = windows.Corners.Zip(outputs.ToFloats(), (at, output) => new PatchScore(
            new Corner(origin.Left + (at.Left * Windows.CellPixels), origin.Top + (at.Top * Windows.CellPixels)), output)).ToArray();
        var count = spaced.Corners.Count;
        return new PatchScores(patches[..count], dense ? patches[count..] : patches, Mean(embeddings?.narrow(0, 0, count)));
    }

    public PatchScores ScoreCrops(RgbImage image, IReadOnlyList<Corner> corners)
    {
        using var scope = NewDisposeScope();
        var batches = corners.Chunk(CropBatch).Select(batch =>
        {
            using var inner = NewDisposeScope();
            RgbImage[] crops = [.. batch.Select(at => image.Crop(at.Left, at.Top, PatchSize, PatchSize))];
            var (outputs, embeddings) = Score(
                Features.Extract(backbone, architecture.Pooling, crops, Windows.OfPatch), Windows.OfPatch);
            return (Outputs: outputs.ToFloats(), Embeddings: embeddings?.MoveToOuterDisposeScope());
        }).ToArray();
        PatchScore[] patches = [.. corners.Zip(batches.SelectMany(batch => batch.Outputs), (at, output) => new PatchScore(at, output))];
        return new PatchScores(patches, patches, Mean(architecture.Hyper ? cat([.. batches.Select(batch => batch.Embeddings!)]) : null));
    }

    public void Dispose()
    {
        backbone.Dispose();
        parameters.Dispose();
    }

    private static float[] Mean(Tensor? embeddings) => embeddings?.mean([0]).ToFloats() ?? [];

    /// <summary>A patch's embedding is the generated weights of the last two layers, for the likes of Figure 5.</summary>
    private (Tensor Outputs, Tensor? Embeddings) Score(Features features, Windows windows)
    {
        var (outputs, layers) = heads.Score(features, windows);
        return (outputs, architecture.Hyper ? cat([.. layers[^2..].Select(layer => layer.Weight.flatten(1))], dim: 1) : null);
    }
}
