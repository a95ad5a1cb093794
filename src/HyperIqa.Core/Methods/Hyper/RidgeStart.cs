using HyperIqa.Core.Regression;
using HyperIqa.Core.Runtime;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Methods.Hyper;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>
/// Solves for the distortion module in closed form. A chain of averages is nearly linear in the mean of its input, so
/// ridge regression from the taps to the scores gives in a second what gradient steps only creep towards.
/// </summary>
internal sealed class RidgeStart(HyperTraining training, TrainingFeatures features)
{
    private readonly HyperArchitecture architecture = training.Architecture;
    private readonly Parameters parameters = training.Parameters;

    /// <param name="summaries">From <see cref="Standardisation.Summarise"/>, each [images, channels].</param>
    public void Fit(Tensor[] summaries)
    {
        using var scope = NewDisposeScope();
        var x = SideBySide(tap => Standardisation.Apply(parameters, $"tap{tap}", summaries[tap - 1]));

        // Padding must leave a score as it is, or an image smaller than the training images would score too high.
        var lone = LoneRows();
        if (lone.Length > 0)
        {
            var shifts = training.Gather("lone patches", lone.Length, index => ShiftByPadding(lone[index]));
            x = cat([x, SideBySide(tap => shifts[tap - 1] * parameters[$"standard.tap{tap}.gain"])]);
        }
        var ratings = training.Targets([.. Enumerable.Range(0, training.Images.Count)]);
        var targets = cat([ratings.cpu(), zeros(lone.Length)]);
        var intercepts = cat(
            [DatasetIntercepts.Columns(training.Sets, training.SetCount), zeros(lone.Length, training.SetCount)]);
        var solution = Solve(cat([x.cpu(), intercepts], dim: 1), targets, training.Settings.Windows.Ridge).to(x.device);

        var parts = solution.split(
            [.. architecture.Taps.Select(tap => (long)architecture.PooledWidth(tap)), training.SetCount]);
        foreach (var (tap, slopes) in architecture.Taps.Zip(parts))
            SetLayer(tap, slopes, bias: parts[^1][0]);
        if (training.SetCount > 1)
            parameters[HyperTraining.Offsets] = parts[^1];
    }

    /// <summary>Minimises |x w − y|² + penalty |w|², through whichever of its two square systems is smaller.</summary>
    public static Tensor Solve(Tensor x, Tensor y, double penalty)
    {
        Tensor Regularised(Tensor gram, Tensor right)
        {
            gram.diagonal().add_(penalty);
            return linalg.solve(gram, right);
        }

        return x.size(0) <= x.size(1) ? x.t().mv(Regularised(x.mm(x.t()), y)) : Regularised(x.t().mm(x), x.t().mv(y));
    }

    /// <summary>Gives each tap the same weight, and all of them together a mean squared length of about 1.</summary>
    private double Scale(int tap) => 1 / Math.Sqrt(architecture.PooledWidth(tap) * architecture.Taps.Count);

    private Tensor SideBySide(Func<int, Tensor> ofTap) =>
        cat([.. architecture.Taps.Select(tap => ofTap(tap) * Scale(tap))], dim: 1);

    /// <summary>They are shuffled by name, so that the splits of a data set share most of their features.</summary>
    private int[] LoneRows() =>
    [
        .. Enumerable.Range(0, training.Images.Count)
            .OrderBy(row => SeededRandom.For(training.Job.Seed, training.Job.Dataset.Images[row].Name).NextBits())
            .Take(training.Settings.Windows.LonePatches),
    ];

    /// <summary>Gives each tap's change when padding replaces the surroundings of the middle window.</summary>
    private IEnumerable<Tensor> ShiftByPadding(int row)
    {
        const int size = HyperArchitecture.PatchSize, cell = Windows.CellPixels;
        var image = features.ImageOf(row);
        var corners = Windows.Of(image).Corners;
        var middle = corners.Count / 2;
        var alone = features.OfPatch(image.Crop(corners[middle].Left * cell, corners[middle].Top * cell, size, size));
        return alone.Taps.Zip(features.OfRow(row).Taps, (tap, all) => tap - all.narrow(0, middle, 1));
    }

    private void SetLayer(int tap, Tensor slopes, Tensor bias)
    {
        var (weightName, biasName) = ($"res.lda{tap}_fc.weight", $"res.lda{tap}_fc.bias");
        var share = (double)architecture.ContentWidth(tap) / HyperArchitecture.TargetWidths[0];
        var fitted = slopes * (Scale(tap) / share / HyperArchitecture.ChainSlope);

        // The rows keep their differences, which cancel in the mean and give the hyper network something to weigh.
        parameters[weightName] = parameters[weightName] - parameters[weightName].mean([0]) + fitted;
        parameters[biasName] = (bias / HyperArchitecture.ChainSlope).expand_as(parameters[biasName]);
    }
}
