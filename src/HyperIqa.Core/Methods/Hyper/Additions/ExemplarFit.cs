using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Networks;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper.Additions;

/// <summary>
/// What the exemplars are made from. Each tensor is laid out by <see cref="KernelRegression.Inputs"/>.
/// </summary>
/// <param name="Images">[images, width]</param>
/// <param name="Targets">[images], in the units of the network's output</param>
/// <param name="Sets">Which data set each image is of.</param>
/// <param name="Twins">[pairs, 2, width]: the two of a pair should score alike.</param>
/// <param name="Ladders">[ladders, rungs, width]: each rung should score below the one before.</param>
internal sealed record ExemplarSample(Tensor Images, Tensor Targets, int[] Sets, Tensor Twins, Tensor Ladders);

/// <summary>Solves for <see cref="KernelLayout.Quality"/> by kernel ridge regression, on the CPU.</summary>
internal sealed class ExemplarFit(HyperTraining training, TrainingFeatures features)
{
    private const int VarianceImages = 500;

    private static readonly KernelLayout Layout = KernelLayout.Quality;

    /// <summary>Each tap's share of the distance between two images. Layer3 tells the most about quality.</summary>
    private static readonly double[] TapShares = [1, 1, 3, 1.3];

    private readonly Parameters parameters = training.Parameters;
    private readonly ExemplarSettings settings = training.Settings.Exemplars;

    /// <summary>
    /// Adds the regression's output to what the network gives. Its exemplars go after any that are there.
    /// </summary>
    /// <returns>The weights of <see cref="RidgeStart.Levels"/>.</returns>
    public Tensor Add(ExemplarSample sample)
    {
        using var scope = NewDisposeScope();
        var (images, twins) = (sample.Images.size(0), sample.Twins.size(0));
        var points = cat([sample.Images, sample.Twins.flatten(0, 1), sample.Ladders.flatten(0, 1)]);
        var earlier = training.Architecture.Exemplars - points.size(0);
        var space = earlier > 0
            ? new KernelSpace(parameters[Layout.Gain].cpu(), parameters[Layout.Axes].cpu())
            : NewSpace(sample.Images);
        training.Job.Progress.Note($"Solving for {points.size(0)} exemplars.");
        var (places, rest) = space.Split(points);

        var pairs = Pairs(sample);
        var columns = RidgeStart.Levels(sample.Sets, training.SetCount);
        var gram = Gram(places, rest, pairs, images);
        gram.narrow(0, 0, images).narrow(1, 0, images).addmm_(columns, columns.t());
        gram.diagonal().add_(tensor(Penalties(sample.Sets, gram.size(0))));
        var margins = full([gram.size(0) - images - twins], settings.Margin, ScalarType.Float32);
        var solution = MarginSolver.Solve(gram, cat([sample.Targets, zeros(twins)]), margins);

        var (ofImages, ofPairs) = (solution.narrow(0, 0, images), solution.slice(0, images, solution.size(0), 1));
        var weights = cat([ofImages, zeros(points.size(0) - images)])
            .index_add_(0, pairs.First, ofPairs, 1)
            .index_add_(0, pairs.Second, ofPairs, -1);
        var levels = columns.t().mv(ofImages);
        (parameters[Layout.Gain], parameters[Layout.Axes]) = (space.Gain, space.Axes);
        parameters[Layout.Places] = cat([parameters[Layout.Places].cpu().narrow(0, 0, earlier), places]);
        parameters[Layout.Weights] = cat([parameters[Layout.Weights].cpu().narrow(0, 0, earlier), weights]);
        Shift(space.Slopes(rest, weights.unsqueeze(1)).squeeze(1), levels);
        return levels.MoveToOuterDisposeScope();
    }

    /// <summary>Adds a linear function to what the network gives.</summary>
    /// <param name="levels">The weights of <see cref="RidgeStart.Levels"/>.</param>
    public void Shift(Tensor slopes, Tensor levels)
    {
        parameters[Layout.Linear] = parameters[Layout.Linear].cpu() + slopes;
        parameters[Layout.Bias] = parameters[Layout.Bias].cpu() + levels.narrow(0, 0, 1);
    }

    /// <summary>The places among all the points of the twins, and then of each rung and the next.</summary>
    private static (Tensor First, Tensor Second) Pairs(ExemplarSample sample)
    {
        var (images, twins) = (sample.Images.size(0), sample.Twins.size(0));
        var rungs = arange(sample.Ladders.size(0) * Ladder.Rungs).view(-1, Ladder.Rungs) + (images + (2 * twins));
        var first = cat([(arange(twins) * 2) + images, rungs.narrow(1, 0, Ladder.Rungs - 1).flatten()]);
        return (first, first + 1);
    }

    /// <summary>The kernel between the regression's rows: the images, and then the difference of each pair.</summary>
    private static Tensor Gram(Tensor places, Tensor rest, (Tensor First, Tensor Second) pairs, long images)
    {
        Tensor Rows(Tensor square, int dim)
        {
            using (square)
            {
                var differences = square.index_select(dim, pairs.First).sub_(square.index_select(dim, pairs.Second));
                return cat([square.narrow(dim, 0, images), differences], dim);
            }
        }

        // Each step's views keep a large matrix alive, so each has a scope of its own.
        var kernel = WrappedTensorDisposeScope(() => KernelSpace.Gram(places, rest));
        var half = WrappedTensorDisposeScope(() => Rows(kernel, 0));
        return WrappedTensorDisposeScope(() => Rows(half, 1));
    }

    private float[] Penalties(int[] sets, long rows) =>
    [
        .. Enumerable.Range(0, (int)rows)
            .Select(row => (float)(row < sets.Length && sets[row] > 0 ? settings.LaterPenalty : settings.Penalty)),
    ];

    /// <summary>A channel that differs much within an image tells more of content, and so counts less.</summary>
    private KernelSpace NewSpace(Tensor images)
    {
        var architecture = training.Architecture;
        var rows = training.ByName(Math.Min(VarianceImages, training.FittedRows.Length));
        var variances = features.Gather("variances", rows.Length, index =>
            features.OfRow(rows[index]).Taps.Select(tap => tap.var(0, unbiased: false)));
        var withinImage = cat([.. architecture.Taps.Select(tap =>
            variances[tap - 1].mean([0]) * parameters[$"standard.tap{tap}.gain"].square())]).cpu();
        var trust = ((withinImage / images.square().mean([0]).clamp_min(1e-6)) + 0.1).rsqrt();
        return KernelSpace.Fit(
            architecture, images, trust, TapShares, settings.Spread, architecture.ExemplarAxes, training.Job.Seed);
    }
}
