using HyperIqa.Data.Images;
using HyperIqa.Scoring.ModelFiles;
using MathNet.Numerics.LinearAlgebra;

namespace HyperIqa.Scoring.Methods.Niqe;

/// <summary>
/// The Natural Image Quality Evaluator (Mittal, Soundararajan and Bovik, 2013): how far the features of an image's
/// blocks lie from those of pristine images. Lower is better.
/// </summary>
internal sealed class NiqeScorer(ModelFile model, ComputeOptions compute, ScoringOptions options)
    : StatisticsScorer(NiqeKind.Method, compute, options)
{
    private const int Count = NiqeFeatures.Count, Side = NiqeFeatures.BlockSide;

    /// <summary>Fewer have no covariance.</summary>
    private const int LeastBlocks = 2;

    private readonly double[] pristineMean = model.Tensors[NiqeKind.Mean].ToDoubles();
    private readonly double[] pristineCovariance = model.Tensors[NiqeKind.Covariance].ToDoubles();

    protected override ImageScore Score(ScorerInput input, bool map, CancellationToken cancel)
    {
        var image = input.Image.Pixels;
        var blocks = NiqeFeatures.Of(image, cancel);
        var whole = Array.FindAll(blocks, block => !Array.Exists(block, double.IsNaN));
        if (whole.Length < LeastBlocks)
        {
            var cause = blocks.Length < LeastBlocks ? $"{image.Width}×{image.Height} is too small" : "it is too flat";
            throw new UnreadableImageException(
                input.Name,
                $"{cause} for NIQE, which needs {LeastBlocks} blocks of {Side}×{Side} pixels with some detail. "
                + "Use another model for it.");
        }
        var distance = Distance(MeanOf(blocks), whole);
        return new ImageScore(distance, Embedding: [], Map: null) { IsFinite = double.IsFinite(distance) };
    }

    /// <summary>Each feature's mean over the blocks that have it.</summary>
    private static double[] MeanOf(double[][] blocks) =>
    [
        .. Enumerable.Range(0, Count).Select(at => blocks.Select(block => block[at]).Where(double.IsFinite).Average()),
    ];

    /// <summary>√(dᵀ C⁺ d), where d is the difference of the two means and C the average of the covariances.</summary>
    /// <param name="blocks">Those that have every feature. Only they count towards the covariance.</param>
    private double Distance(double[] mean, double[][] blocks)
    {
        var centre = MeanOf(blocks);
        var covariance = (double[])pristineCovariance.Clone();
        foreach (var block in blocks)
        {
            for (var row = 0; row < Count; row++)
            {
                var share = (block[row] - centre[row]) / (blocks.Length - 1);
                for (var column = 0; column < Count; column++)
                    covariance[(row * Count) + column] += share * (block[column] - centre[column]);
            }
        }

        // The pseudo-inverse leaves out the axes whose variance is within rounding of zero.
        var axes = (CreateMatrix.Dense(Count, Count, covariance) / 2).Evd(Symmetricity.Symmetric);
        var variances = axes.D.Diagonal();
        var least = variances.AbsoluteMaximum() * Count * MathNet.Numerics.Precision.PositiveDoublePrecision;
        var along = (CreateVector.Dense(mean) - CreateVector.Dense(pristineMean)) * axes.EigenVectors;
        return Math.Sqrt(variances.Zip(along, (variance, gap) => variance > least ? gap * gap / variance : 0).Sum());
    }
}
