using HyperIqa.Scoring.Networks;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper.Additions;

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
        var twins = Runs("lone patches", lone.Length, 2, index => AloneAndWithin(lone[index]));
        var shifts = lone.Length == 0 ? null : Array.ConvertAll(twins, tap => tap.select(1, 0) - tap.select(1, 1));
        var targets = training.Targets(rows);
        var sets = Array.ConvertAll(rows, row => training.Sets[row]);
        var ridge = RidgeStart.Fit(
            architecture, training.Parameters, summaries, targets, sets, training.SetCount, shifts,
            training.Settings.Windows.Ridge);
        training.SetOffsets(ridge.Levels);
        if (architecture.Exemplars == 0)
            return;

        var rated = Inputs(summaries);
        var sample = new ExemplarSample(rated, targets.cpu(), sets, Inputs(twins), Ladders());

        // The regression is of the whole output, and the distortion module gives the ridge's part of that already.
        var exemplars = new ExemplarFit(training, features);
        exemplars.Shift(-ridge.Slopes, -ridge.Levels);
        var levels = exemplars.Add(sample);
        training.SetOffsets(levels);
        if (rows.Length < training.Images.Count)
            training.SetOffsets(levels + RemainingRows.Add(training, features, levels));
        if (training.Copies.Count > 0)
            FaultFit.Fit(training, features, rated);
    }

    private Tensor Inputs(Tensor[] taps) => KernelRegression.Inputs(architecture, training.Parameters, taps).cpu();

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
        var corners = Windows.Spaced(image.Height / cell, image.Width / cell).Corners;
        var middle = corners.Count / 2;
        var alone = features.Of(image.Crop(corners[middle].Left * cell, corners[middle].Top * cell, size, size));
        return alone.Taps.Zip(features.OfRow(row).Taps, (tap, all) => cat([tap, all.narrow(0, middle, 1)]));
    }

    private Tensor Ladders()
    {
        var (ladders, job) = (training.Ladders, training.Job);
        return Inputs(Runs("ladders", ladders.Count, Ladder.Rungs, index =>
        {
            var image = ladders[index].Image;
            var patches = ladders[index].Patches(training.Images.Read(image), job.Dataset.Images[image].Name, job.Seed);
            var rungs = Array.ConvertAll(patches, features.Of);
            return Enumerable.Range(0, 4).Select(tap => cat([.. rungs.Select(rung => rung.Taps[tap])]));
        }));
    }
}
