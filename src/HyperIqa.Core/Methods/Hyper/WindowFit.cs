using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Networks;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>The work in closed form that starts the windows stage: ridge regression, and then the exemplars.</summary>
/// <param name="files">Each training image's features in <paramref name="store"/>.</param>
internal sealed class WindowFit(HyperTraining training,  FeatureStore store, string[] files)
{
    private const int UnsteadinessImages = 500;

    private readonly HyperArchitecture architecture = training.Architecture;

    /// <summary>Of a panorama, the one tile in the middle.</summary>
    public static RgbImage Middle(RgbImage image)
    {
        var (width, height) = (Math.Min(image.Width, Tiles.MaxSide), Math.Min(image.Height, Tiles.MaxSide));
        return Windows.WholeCells(image.Crop((image.Width - width) / 2, (image.Height - height) / 2, width, height))
            .Image;
    }

    /// <param name="summaries">From <see cref="Standardisation.Summarise"/>, a sample for each image.</param>
    public void Fit(Tensor[] summaries)
    {
        var (settings, job) = (training.Settings, training.Job);
        var lone = ByName(settings.Windows.LonePatches);
        // [patches, 2, width]: each patch alone, and then as a window of its image.
        var twins = Runs("lone patches", lone.Length, 2, index => AloneAndWithin(lone[index]));
        var shifts = lone.Length == 0 ? null : Array.ConvertAll(twins, tap => tap.select(1, 0) - tap.select(1, 1));
        var targets = training.Targets(Enumerable.Range(0, files.Length));
        var sets = training.Sets;
        var ridge = RidgeStart.Fit(
            architecture, training.Parameters, summaries, targets, sets, shifts, settings.Windows.Ridge);
        training.SetOffsets(ridge.Levels);
        if (architecture.Exemplars > 0)
        {
            var sample = new ExemplarSample(
                Inputs(summaries), targets.cpu(), sets, Inputs(twins), Ladders(), Unsteadiness());
            job.Progress.Note($"Solving for {architecture.Exemplars} exemplars.");
            training.SetOffsets(
                new ExemplarFit(architecture, training.Parameters, settings.Exemplars).Fit(sample, ridge, job.Seed));
        }
    }

    /// <summary>Chosen by name, so that the splits of one data set share most of their patches' features.</summary>
    private int[] ByName(int count) =>
    [
        .. Enumerable.Range(0, files.Length)
            .OrderBy(index => SeededRandom.For(training.Job.Seed, training.Job.Dataset.Images[index].Name).NextBits())
            .Take(count),
    ];

    private Tensor Inputs(Tensor[] taps) => KernelRegression.Inputs(architecture, training.Parameters, taps).cpu();

    /// <summary>Runs <paramref name="run"/> on the workers. It gives each tap as [length, 1, width].</summary>
    /// <returns>For each tap, [count, length, width].</returns>
    private Tensor[] Runs(string activity, int count, int length, Func<int, IEnumerable<Tensor>> run)
    {
        var runs = count == 0 ? [] : training.Job.Map(activity, count, index =>
        {
            using var scope = NewDisposeScope();
            return run(index).Select(tap => tap.ToFloats()).ToArray();
        });
        return
        [
            .. Enumerable.Range(0, 4).Select(tap => Tensors
                .From([.. runs.SelectMany(taps => taps[tap])], count, length, architecture.PooledWidth(tap + 1))
                .to(training.Job.Compute.Device)),
        ];
    }

    private Features Of(RgbImage patch) => store.Read(store.Add(patch));

    /// <summary>An image's middle window, with padding in the place of its surroundings and without.</summary>
    private IEnumerable<Tensor> AloneAndWithin(int index)
    {
        const int size = HyperArchitecture.PatchSize, cell = Windows.CellPixels;
        var image = Middle(training.Images.Read(index));
        var corners = Windows.Spaced(image.Height / cell, image.Width / cell).Corners;
        var middle = corners.Count / 2;
        var alone = Of(image.Crop(corners[middle].Left * cell, corners[middle].Top * cell, size, size));
        return alone.Taps.Zip(store.Read(files[index]).Taps, (tap, all) => cat([tap, all.narrow(0, middle, 1)]));
    }

    private Tensor Ladders()
    {
        var (ladders, job) = (training.Ladders, training.Job);
        var rungs = Runs("ladders", ladders.Count, Ladder.Rungs, index =>
        {
            var image = ladders[index].Image;
            var patches = ladders[index].Patches(training.Images.Read(image), job.Dataset.Images[image].Name, job.Seed);
            var features = Array.ConvertAll(patches, Of);
            return Enumerable.Range(0, 4).Select(tap => cat([.. features.Select(rung => rung.Taps[tap])]));
        });
        return Inputs(rungs);
    }

    private Tensor Unsteadiness()
    {
        var images = ByName(UnsteadinessImages);
        var variances = Runs("variances", images.Length, 1, index =>
            store.Read(files[images[index]]).Taps.Select(tap => tap.var(0, unbiased: false)));
        return cat([.. architecture.Taps.Select(tap =>
            variances[tap - 1].mean([0, 1]) * training.Parameters[$"standard.tap{tap}.gain"].square())]).cpu();
    }
}
