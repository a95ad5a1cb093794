using HyperIqa.Core.Methods.Hyper.OfflineAdaptFaults;
using HyperIqa.Core.Synthesis;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Methods.Hyper;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>
/// The work in closed form that starts the windows stage: ridge regression, the exemplars and the faults.
/// </summary>
internal sealed class WindowFit(HyperTraining training, TrainingFeatures features)
{
    private readonly HyperArchitecture architecture = training.Architecture;
    private readonly int[] rows = training.FittedRows;

    /// <param name="summaries">From <see cref="Standardisation.Summarise"/>, a sample for each fitted row.</param>
    public void Fit(Tensor[] summaries)
    {
        var lone = training.ByName(training.Settings.LonePatches(training.Job.Dataset));

        // [patches, 2, width]: each patch alone, and then as a window of its image.
        var paddingPairs = Runs("lone patches", lone.Length, 2, index => AloneAndWithin(lone[index]));
        var shifts = lone.Length == 0
            ? null
            : Array.ConvertAll(paddingPairs, tap => tap.select(1, 0) - tap.select(1, 1));
        var targets = training.Targets(rows);
        var sets = Array.ConvertAll(rows, row => training.Sets[row]);
        var ridge = RidgeStart.Fit(
            architecture, training.Parameters, summaries, targets, sets, training.SetCount, shifts,
            training.Settings.Windows.Ridge);
        training.SetOffsets(ridge.Intercepts);
        if (architecture.Exemplars == 0)
            return;

        var rated = Inputs(summaries);
        var sample = new ExemplarSample(rated, targets.cpu(), sets, Inputs(paddingPairs), Series());

        // The regression is of the whole output, and the distortion module gives the ridge's part of that already.
        var exemplars = new ExemplarFit(training, features);
        exemplars.Shift(-ridge.Slopes, -ridge.Intercepts);
        var intercepts = exemplars.Add(sample);
        training.SetOffsets(intercepts);
        if (rows.Length < training.Images.Count)
            training.SetOffsets(intercepts + ResidualRidge.Add(training, features, intercepts));
        if (training.Copies.Count > 0)
            FaultFit.Fit(training, features, rated);
    }

    private Tensor Inputs(Tensor[] taps) => KernelTerms.Inputs(architecture, training.Parameters, taps).cpu();

    /// <summary>Runs <paramref name="run"/> on the workers. It gives each tap as [length, 1, width].</summary>
    /// <returns>For each tap, [count, length, width].</returns>
    private Tensor[] Runs(string activity, int count, int length, Func<int, IEnumerable<Tensor>> run)
    {
        var taps = count == 0 ? null : features.Gather(activity, count, run);
        return
        [
            .. Enumerable.Range(0, 4).Select(tap => (taps?[tap] ?? zeros(0, device: training.Job.Compute.Device))
                .view(count, length, architecture.PooledWidth(tap + 1))),
        ];
    }

    /// <summary>An image's middle window, with padding in the place of its surroundings and without.</summary>
    private IEnumerable<Tensor> AloneAndWithin(int row)
    {
        const int size = HyperArchitecture.PatchSize, cell = Windows.CellPixels;
        var image = TrainingFeatures.Middle(training.Images.Read(row));
        var corners = Windows.EvenlySpaced(image.Height / cell, image.Width / cell).Corners;
        var middle = corners.Count / 2;
        var alone = features.Of(image.Crop(corners[middle].Left * cell, corners[middle].Top * cell, size, size));
        return alone.Taps.Zip(features.OfRow(row).Taps, (tap, all) => cat([tap, all.narrow(0, middle, 1)]));
    }

    private Tensor Series()
    {
        var (series, job) = (training.Series, training.Job);
        return Inputs(Runs("ladders", series.Count, DistortionSeries.Levels, index =>
        {
            var image = series[index].Image;
            var patches = series[index].Patches(training.Images.Read(image), job.Dataset.Images[image].Name, job.Seed);
            var levels = Array.ConvertAll(patches, features.Of);
            return Enumerable.Range(0, 4).Select(tap => cat([.. levels.Select(level => level.Taps[tap])]));
        }));
    }
}
