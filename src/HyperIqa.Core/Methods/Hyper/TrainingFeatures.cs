using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>The frozen backbone's features of a training's images, each computed when it is first needed.</summary>
internal sealed class TrainingFeatures : IDisposable
{
    private readonly HyperTraining training;
    private readonly FrozenBackbone backbone;
    private readonly FeatureStore store;
    private readonly string?[] files;

    public TrainingFeatures(HyperTraining training)
    {
        this.training = training;
        backbone = new FrozenBackbone(training.FreezeBackbone(), training.Architecture.Pooling, training.Job.Compute);

        // A backbone that this run has trained is of no use to other runs.
        store = training.Settings.Crops.Epochs == 0
            ? FeatureStore.Shared(backbone)
            : new FeatureStore(Path.Combine(training.Job.Run.Scratch, "features"), backbone);
        files = new string?[training.Images.Count];
        training.Job.Progress.Note($"Features are kept in {store.Folder}, at 1 to 2 MB an image.");
    }

    /// <summary>Gives a row's image in whole cells. Of a panorama, it is the one tile in the middle.</summary>
    public RgbImage ImageOf(int row)
    {
        var image = training.Images.Read(row);
        var (width, height) = (Math.Min(image.Width, Tiles.MaxSide), Math.Min(image.Height, Tiles.MaxSide));
        var tile = image.Crop((image.Width - width) / 2, (image.Height - height) / 2, width, height);
        return Windows.WholeCells(tile).Image;
    }

    /// <summary>A row is decoded again only if the cache has dropped its file.</summary>
    public Features OfRow(int row)
    {
        var image = new Lazy<RgbImage>(() => ImageOf(row));
        return store.Of(files[row] ??= store.PathOf(image.Value), () => image.Value);
    }

    public Features OfPatch(RgbImage patch) => store.Of(patch);

    public void Dispose() => backbone.Dispose();
}
