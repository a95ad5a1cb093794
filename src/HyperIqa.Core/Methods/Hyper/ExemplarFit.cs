using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Scoring.Networks;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>What the exemplars are made from. Each tensor is laid out by <see cref="KernelRegression.Inputs"/>.</summary>
/// <param name="Images">[images, width]</param>
/// <param name="Targets">[images], standardised</param>
/// <param name="Sets">Which data set each image is of.</param>
/// <param name="Twins">[pairs, 2, width]: the two of a pair should score alike.</param>
/// <param name="Ladders">[ladders, rungs, width]: each rung should score below the one before.</param>
/// <param name="Unsteadiness">[width]: the variance among the windows of one image.</param>
internal sealed record ExemplarSample(
    Tensor Images, Tensor Targets, int[] Sets, Tensor Twins, Tensor Ladders, Tensor Unsteadiness);

/// <summary>Solves for <see cref="KernelRegression"/> by kernel ridge regression, on the CPU.</summary>
internal sealed class ExemplarFit(HyperArchitecture architecture, Parameters parameters, ExemplarSettings settings)
{
    private const int AxisRounds = 3;

    /// <summary>The weight of the linear kernel on what the principal axes leave, against that of likeness.</summary>
    private const float RestShare = 0.5f;

    /// <summary>Each tap's share of the distance between two images. Layer3 tells the most about quality.</summary>
    private static readonly double[] TapShares = [1, 1, 3, 1.3];

    /// <summary>Makes the term and the distortion module together give the regression's output.</summary>
    /// <param name="ridge">What the distortion module gives already.</param>
    /// <returns>The weights of <see cref="RidgeStart.Levels"/>.</returns>
    public Tensor Fit(ExemplarSample sample, (Tensor Slopes, Tensor Levels) ridge, int seed)
    {
        using var scope = NewDisposeScope();
        var images = sample.Images.size(0);
        var gain = Gain(sample);
        var points = cat([sample.Images, sample.Twins.flatten(0, 1), sample.Ladders.flatten(0, 1)]).mul_(gain);
        // The model holds its matrices in float16, and the weights must suit those very values.
        var axes = Rounded(PrincipalAxes(points.narrow(0, 0, images), seed));
        var places = Rounded(points.mm(axes.t()));
        var rest = points.addmm_(places, axes, alpha: -1);

        var pairs = Pairs(sample);
        var columns = RidgeStart.Levels(sample.Sets);
        var gram = Gram(places, rest, pairs, images);
        gram.narrow(0, 0, images).narrow(1, 0, images).addmm_(columns, columns.t());
        gram.diagonal().add_(tensor(Penalties(sample.Sets, gram.size(0))));

        var twins = sample.Twins.size(0);
        var margins = full([gram.size(0) - images - twins], settings.Margin, ScalarType.Float32);
        var solution = MarginSolver.Solve(gram, cat([sample.Targets, zeros(twins)]), margins);
        var (ofImages, ofPairs) = (solution.narrow(0, 0, images), solution.slice(0, images, solution.size(0), 1));
        var weights = cat([ofImages, zeros(points.size(0) - images)])
            .index_add_(0, pairs.First, ofPairs, 1)
            .index_add_(0, pairs.Second, ofPairs, -1);

        var slope = rest.t().mv(weights) * RestShare;
        var levels = columns.t().mv(ofImages);
        (parameters[KernelLayout.Quality.Gain], parameters[KernelLayout.Quality.Axes]) = (gain, axes);
        (parameters[KernelLayout.Quality.Places], parameters[KernelLayout.Quality.Weights]) = (places, weights);
        parameters[KernelLayout.Quality.Linear] = ((slope - axes.t().mv(axes.mv(slope))) * gain) - ridge.Slopes;
        parameters[KernelLayout.Quality.Bias] = (levels - ridge.Levels).narrow(0, 0, 1);
        return levels.MoveToOuterDisposeScope();
    }

    private static Tensor Rounded(Tensor x) => x.to(ScalarType.Float16).to(ScalarType.Float32);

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
        var kernel = WrappedTensorDisposeScope(
            () => KernelRegression.RbfKernel(places, places).addmm_(rest, rest.t(), alpha: RestShare));
        var half = WrappedTensorDisposeScope(() => Rows(kernel, 0));
        return WrappedTensorDisposeScope(() => Rows(half, 1));
    }

    private float[] Penalties(int[] sets, long rows) =>
    [
        .. Enumerable.Range(0, (int)rows)
            .Select(row => (float)(row < sets.Length && sets[row] > 0 ? settings.LaterPenalty : settings.Penalty)),
    ];

    /// <summary>A channel that differs much within an image tells more of content, and so counts less.</summary>
    private Tensor Gain(ExemplarSample sample)
    {
        var power = sample.Images.square().mean([0]);
        var steadiness = ((sample.Unsteadiness / power.clamp_min(1e-6)) + 0.1).rsqrt();
        var (start, total) = (0L, architecture.Taps.Sum(tap => TapShares[tap - 1]));
        foreach (var tap in architecture.Taps)
        {
            var width = architecture.PooledWidth(tap);
            var part = steadiness.narrow(0, start, width);
            var spread = (part.square() * power.narrow(0, start, width)).sum().clamp_min(1e-6);
            part.mul_((spread.reciprocal() * (settings.Spread * TapShares[tap - 1] / total)).sqrt());
            start += width;
        }
        return steadiness;
    }

    /// <summary>By subspace iteration. Any basis of their span would do, since only distances are used.</summary>
    /// <returns>[axes, width]</returns>
    private Tensor PrincipalAxes(Tensor points, int seed)
    {
        var axes = RandomTensors.Uniform(seed, KernelLayout.Quality.Axes, parameters[KernelLayout.Quality.Axes].shape, bound: 1).t();
        for (var round = 0; round < AxisRounds; round++)
            axes = linalg.qr(points.t().mm(points.mm(axes))).Q;
        return axes.t();
    }
}
