using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Core.Backbones.ResNet;

/// <summary>The backbone of a trained model. Several threads may use it at once.</summary>
internal sealed class ModelBackbone : IDisposable
{
    /// <summary>Crops run this many at a time, which bounds memory.</summary>
    public const int CropBatch = 5;

    private readonly FrozenBackbone backbone;
    private readonly FeatureStore? store;

    /// <param name="reuseFeatures">Whether to use the store of this backbone, if a training has made one.</param>
    public ModelBackbone(BackboneWeights weights, Pooling pooling, Compute compute, bool reuseFeatures)
    {
        backbone = new FrozenBackbone(weights, pooling, compute);
        var shared = reuseFeatures ? FeatureStore.Shared(backbone) : null;
        store = Directory.Exists(shared?.Folder) ? shared : null;
    }

    public Features OfImage(WindowedImage windowed) =>
        store is null || windowed.Corners.Length > windowed.ScoredWindowCount
            ? backbone.Extract([windowed.Image], windowed.Windows)
            : store.Of(windowed.Image);

    /// <summary>The patch at each corner, each on its own.</summary>
    public Features OfCrops(RgbImage image, IEnumerable<Corner> corners) => backbone.Extract(
        [.. corners.Select(at => image.Crop(at.Left, at.Top, Windows.PatchSize, Windows.PatchSize))], Windows.OfPatch);

    public void Dispose() => backbone.Dispose();
}
