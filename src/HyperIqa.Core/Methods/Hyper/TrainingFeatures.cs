using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Patches;
using static TorchSharp.torch;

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
        var (job, architecture) = (training.Job, training.Architecture);
        backbone = new FrozenBackbone(training.FreezeBackbone(), architecture.Pooling, job.Compute);

        // A backbone that this run has trained is of no use to other runs.
        store = training.Settings.Crops.Epochs == 0
            ? FeatureStore.Shared(backbone, architecture.Hyper)
            : FeatureStore.Within(Path.Combine(job.Run.Scratch, "features"), backbone, architecture.Hyper);
        files = new string?[training.Images.Count];
        job.Progress.Note(
            $"Features are kept in {store.Folder}, at {(architecture.Hyper ? "1 to 2" : "0.3")} MB an image.");
    }

    /// <summary>Of a panorama, the one tile in the middle.</summary>
    public static RgbImage Middle(RgbImage image)
    {
        var (width, height) = (Math.Min(image.Width, Tiles.MaxSide), Math.Min(image.Height, Tiles.MaxSide));
        var tile = image.Crop((image.Width - width) / 2, (image.Height - height) / 2, width, height);
        return Windows.WholeCells(tile).Image;
    }

    /// <summary>The windows that a whole image's taps are of.</summary>
    public static Windows WindowsOf(Features image) =>
        Windows.EvenlySpaced((int)image.Semantic.size(1), (int)image.Semantic.size(2));

    public Features OfRow(int row)
    {
        // The cache has a limit, so a file may have been dropped since it was made.
        if (!File.Exists(files[row]))
            files[row] = store.Add(Middle(training.Images.Read(row)));
        return store.Read(files[row]!);
    }

    public Features Of(RgbImage image) => store.Read(store.Add(Middle(image)));

    /// <summary>Runs <paramref name="run"/> on the workers. It gives the same number of values each time.</summary>
    /// <returns>For each tensor that it gives, [count, that tensor's values].</returns>
    public Tensor[] Gather(string activity, int count, Func<int, IEnumerable<Tensor>> run)
    {
        var runs = training.Job.Map(activity, count, index =>
        {
            using var scope = NewDisposeScope();
            return run(index).Select(part => part.ToFloats()).ToArray();
        });
        return
        [
            .. runs[0].Select((first, part) => Tensors
                .From([.. runs.SelectMany(parts => parts[part])], count, first.Length).to(training.Job.Compute.Device)),
        ];
    }

    public void Dispose() => backbone.Dispose();
}
