using HyperIqa.Core.Regression;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Synthesis;
using HyperIqa.Scoring.Regression;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper.OfflineAdaptFaults;

/// <summary>
/// What the exemplars are made from. Each tensor is laid out by <see cref="KernelTerms.Inputs"/>.
/// </summary>
/// <param name="Images">[images, width]</param>
/// <param name="Targets">[images], in the units of the network's output</param>
/// <param name="Sets">Which data set each image is of.</param>
/// <param name="PaddingPairs">[pairs, 2, width]: the two of a pair should score alike.</param>
/// <param name="Series">[series, levels, width]: each level should score below the one before.</param>
internal sealed record ExemplarSample(Tensor Images, Tensor Targets, int[] Sets, Tensor PaddingPairs, Tensor Series);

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
    /// <returns>The weights of <see cref="DatasetIntercepts"/>.</returns>
    public Tensor Add(ExemplarSample sample)
    {
        using var scope = NewDisposeScope();
        var (images, paddingPairs) = (sample.Images.size(0), sample.PaddingPairs.size(0));
        var points = cat([sample.Images, sample.PaddingPairs.flatten(0, 1), sample.Series.flatten(0, 1)]);
        var earlier = training.Architecture.Exemplars - points.size(0);
        var space = earlier > 0
            ? new KernelSpace(parameters[Layout.Gain].cpu(), parameters[Layout.Axes].cpu())
            : NewSpace(sample.Images);
        training.Job.Progress.Note($"Solving for {points.size(0)} exemplars.");
        var (centres, residual) = space.Split(points);

        var pairs = Pairs(sample);
        var columns = DatasetIntercepts.Columns(sample.Sets, training.SetCount);
        var gram = Gram(centres, residual, pairs, images);
        gram.narrow(0, 0, images).narrow(1, 0, images).addmm_(columns, columns.t());
        gram.diagonal().add_(tensor(Penalties(sample.Sets, gram.size(0))));
        var margins = full([gram.size(0) - images - paddingPairs], settings.Margin, ScalarType.Float32);
        var solution = MarginSolver.Solve(gram, cat([sample.Targets, zeros(paddingPairs)]), margins);

        var (ofImages, ofPairs) = (solution.narrow(0, 0, images), solution.slice(0, images, solution.size(0), 1));
        var weights = cat([ofImages, zeros(points.size(0) - images)])
            .index_add_(0, pairs.First, ofPairs, 1)
            .index_add_(0, pairs.Second, ofPairs, -1);
        var intercepts = columns.t().mv(ofImages);
        parameters[Layout.Gain] = space.Gain;
        parameters[Layout.Axes] = space.Axes;
        parameters[Layout.Centres] = cat([parameters[Layout.Centres].cpu().narrow(0, 0, earlier), centres]);
        parameters[Layout.Weights] = cat([parameters[Layout.Weights].cpu().narrow(0, 0, earlier), weights]);
        Shift(space.Slopes(residual, weights.unsqueeze(1)).squeeze(1), intercepts);
        return intercepts.MoveToOuterDisposeScope();
    }

    /// <summary>Adds a linear function to what the network gives.</summary>
    /// <param name="intercepts">The weights of <see cref="DatasetIntercepts"/>.</param>
    public void Shift(Tensor slopes, Tensor intercepts)
    {
        parameters[Layout.Linear] = parameters[Layout.Linear].cpu() + slopes;
        parameters[Layout.Bias] = parameters[Layout.Bias].cpu() + intercepts.narrow(0, 0, 1);
    }

    /// <summary>The places among all the points of the padding pairs, and then of each level and the next.</summary>
    private static (Tensor First, Tensor Second) Pairs(ExemplarSample sample)
    {
        var (images, paddingPairs) = (sample.Images.size(0), sample.PaddingPairs.size(0));
        const int length = DistortionSeries.Levels;
        var levels = arange(sample.Series.size(0) * length).view(-1, length) + (images + (2 * paddingPairs));
        var first = cat([(arange(paddingPairs) * 2) + images, levels.narrow(1, 0, length - 1).flatten()]);
        return (first, first + 1);
    }

    /// <summary>The kernel between the regression's rows: the images, and then the difference of each pair.</summary>
    private static Tensor Gram(Tensor centres, Tensor residual, (Tensor First, Tensor Second) pairs, long images)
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
        var kernel = WrappedTensorDisposeScope(() => KernelSpace.Gram(centres, residual));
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
        var channelWeights = ((withinImage / images.square().mean([0]).clamp_min(1e-6)) + 0.1).rsqrt();
        var groups = KernelTerms.Groups(architecture, TapShares);
        return KernelSpace.Fit(
            images, channelWeights, groups, settings.Spread, architecture.ExemplarAxes, training.Job.Seed);
    }
}
