using HyperIqa.Core.Backbones;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Weights;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Methods;

/// <summary>The features of an image's windows.</summary>
/// <param name="Corners">Where each window starts, in pixels.</param>
/// <param name="Spaced">How many of them, from the first, make the score. The rest are for a map.</param>
internal sealed record WindowFeatures(Features Features, Windows Windows, Corner[] Corners, int Spaced);

/// <summary>The backbone of a trained model. Several threads may use it at once.</summary>
internal sealed class ModelBackbone : IDisposable
{
    public const int PatchSize = Windows.Cells * Windows.CellPixels;

    /// <summary>Crops run this many at a time, which bounds memory.</summary>
    public const int CropBatch = 5;

    private readonly ResNet backbone;
    private readonly Pooling pooling;
    private readonly FeatureStore? store;

    /// <param name="prefix">What stands before torchvision's names in the model.</param>
    /// <param name="reuseFeatures">Whether to use the store of this backbone, if a training has made one.</param>
    public ModelBackbone(
        ModelFile model, ResNetLayout layout, string prefix, Pooling pooling, Compute compute, bool reuseFeatures)
    {
        (backbone, this.pooling) = (new ResNet(layout, model.Tensors, prefix, compute), pooling);
        if (!reuseFeatures)
            return;
        using var unfolded = new Parameters(compute.Device);
        unfolded.Load(layout.Shapes(prefix).Keys.ToDictionary(name => name, name => model.Tensors[name]));
        var shared = FeatureStore.Shared(layout, unfolded, prefix, pooling, compute);
        store = Directory.Exists(shared.Folder) ? shared : null;
    }

    /// <param name="dense">Whether to add more windows, for a map.</param>
    public WindowFeatures OfImage(RgbImage image, bool dense)
    {
        var (middle, origin) = Features.WholeCells(image);
        var (rows, columns) = (middle.Height / Windows.CellPixels, middle.Width / Windows.CellPixels);
        var spaced = Windows.Spaced(rows, columns);
        var windows = dense
            ? spaced with { Corners = [.. spaced.Corners, .. Windows.Dense(rows, columns).Corners] }
            : spaced;
        var features = store is null || dense
            ? Features.Extract(backbone, pooling, [middle], windows)
            : store.Read(store.Add(backbone, middle));
        var corners = windows.Corners.Select(at =>
            new Corner(origin.Left + (at.Left * Windows.CellPixels), origin.Top + (at.Top * Windows.CellPixels)));
        return new WindowFeatures(features, windows, [.. corners], spaced.Corners.Count);
    }

    /// <summary>The patch at each corner, each on its own.</summary>
    public Features OfCrops(RgbImage image, IEnumerable<Corner> corners) => Features.Extract(
        backbone,
        pooling,
        [.. corners.Select(at => image.Crop(at.Left, at.Top, PatchSize, PatchSize))],
        Windows.OfPatch);

    public void Dispose() => backbone.Dispose();
}
