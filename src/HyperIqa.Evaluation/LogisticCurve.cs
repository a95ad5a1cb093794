using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace HyperIqa.Evaluation;

/// <summary>
/// The least-squares map from scores to MOS, β₂ + (β₁ − β₂) / (1 + exp(−(score − β₃) / |β₄|)), that precedes PLCC
/// and RMSE (HyperIQA §4.2). It is held as offset + gain · tanh, which is the same family of curves.
/// </summary>
internal sealed class LogisticCurve
{
    /// <summary>One more than the curve has parameters.</summary>
    public const int MinimumCount = 5;

    // In deviations of the scores. At the upper limit the curve is a line to seven digits.
    private const double MinWidth = 1e-4, MaxWidth = 1e4;

    // This many widths from its centre, the curve is an exponential to five digits.
    private const double MaxTail = 12;

    // The search makes hundreds of passes over its rows, and this many fix two parameters well enough.
    private const int MostSearched = 50_000;

    private readonly Standardizer scoreScale, mosScale;
    private Shape best = new(0, 1, 0, 0, double.PositiveInfinity);

    private LogisticCurve(double[] scores, double[] mos) =>
        (scoreScale, mosScale) = (Standardizer.Of(scores), Standardizer.Of(mos));

    /// <summary>In the units of the MOS.</summary>
    public double Rmse => Math.Sqrt(best.Unexplained) * mosScale.Deviation * mosScale.Unit;

    /// <summary>−1 if the curve falls as the scores rise, and otherwise 1.</summary>
    public int Direction => best.Gain < 0 ? -1 : 1;

    /// <summary>The root of the share of the variance that the curve explains, negative if the curve falls.</summary>
    public double Plcc => Direction * Math.Sqrt(1 - best.Unexplained);

    /// <summary>
    /// β₁ and β₂ have a closed form for each centre and width, so only those two are searched. That cannot diverge on
    /// nearly linear data, where a search over all four runs off to infinity.
    /// </summary>
    public static LogisticCurve Fit(double[] scores, double[] mos)
    {
        Correlation.Require(scores, mos, MinimumCount);
        var curve = new LogisticCurve(scores, mos);
        var standardScores = Array.ConvertAll(scores, curve.scoreScale.Apply);
        var standardMos = Array.ConvertAll(mos, curve.mosScale.Apply);
        if (scores.Length <= MostSearched || !curve.SearchSample(standardScores, standardMos))
            curve.Search(standardScores, standardMos);
        return curve;
    }

    public double Apply(double score) =>
        mosScale.Undo(best.Offset + (best.Gain * Sigmoid(scoreScale.Apply(score), best.Centre, best.Width)));

    private static double Sigmoid(double score, double centre, double width) =>
        Math.Tanh((score - centre) / (2 * width));

    /// <summary>Takes the centre and width from a seeded sample, and then β₁, β₂ and the error from all.</summary>
    /// <returns>False, with nothing done, if a column is constant in the sample.</returns>
    private bool SearchSample(double[] scores, double[] mos)
    {
        var rows = SeededRandom.For(0, "logistic").Permutation(scores.Length)[..MostSearched];
        if (rows.All(row => scores[row] == scores[rows[0]]) || rows.All(row => mos[row] == mos[rows[0]]))
            return false;
        var sampledMos = Array.ConvertAll(rows, row => mos[row]);
        var scale = Standardizer.Of(sampledMos);
        Search(Array.ConvertAll(rows, row => scores[row]), Array.ConvertAll(sampledMos, scale.Apply));

        // The fit must never be worse than a straight line, whatever the sample held.
        Shape[] shapes = [Shape.Fit(scores, mos, best.Centre, best.Width), Shape.Fit(scores, mos, 0, MaxWidth)];
        best = shapes.MinBy(shape => shape.Unexplained)!;
        return true;
    }

    private void Search(double[] scores, double[] mos)
    {
        double[] sorted = [.. scores.Order()];
        var spread = sorted[sorted.Length * 3 / 4] - sorted[sorted.Length / 4];
        foreach (var quarter in (int[])[1, 2, 3])
        {
            foreach (var width in (double[])[spread / 4, spread, 1, MaxWidth])
                Try(sorted[sorted.Length * quarter / 4], width);
        }

        // The second search starts from a fresh simplex, since the first can collapse in a flat valley.
        for (var search = 0; search < 2; search++)
        {
            var (centre, width) = (best.Centre, Math.Min(best.Width, 4));
            try
            {
                NelderMeadSimplex.Minimum(
                    ObjectiveFunction.Value(step => Try(centre + (step[0] * width), width * Math.Exp(step[1]))),
                    Vector<double>.Build.Dense(2), Vector<double>.Build.Dense(2, 0.5), 1e-11, maximumIterations: 400);
            }
            catch (MaximumIterationsException)
            {
                // The best curve that was tried still stands.
            }
        }

        double Try(double centre, double width)
        {
            width = Math.Clamp(width, MinWidth, MaxWidth);
            centre = Math.Clamp(centre, sorted[0] - (MaxTail * width), sorted[^1] + (MaxTail * width));
            var shape = Shape.Fit(scores, mos, centre, width);
            best = shape.Unexplained < best.Unexplained ? shape : best;
            return shape.Unexplained;
        }
    }

    /// <param name="Unexplained">The share of the variance of the MOS that the curve leaves.</param>
    private sealed record Shape(double Centre, double Width, double Offset, double Gain, double Unexplained)
    {
        public static Shape Fit(double[] scores, double[] mos, double centre, double width)
        {
            var curve = Array.ConvertAll(scores, score => Sigmoid(score, centre, width));
            double mean = curve.Average(), variance = 0, covariance = 0;
            for (var row = 0; row < curve.Length; row++)
            {
                variance += (curve[row] - mean) * (curve[row] - mean);
                covariance += (curve[row] - mean) * mos[row];
            }
            // A curve that is flat over the scores differs from row to row by rounding alone.
            var gain = variance > 1e-22 * curve.Length ? covariance / variance : 0;
            return new(centre, width, -gain * mean, gain, Math.Clamp(1 - (gain * covariance / curve.Length), 0, 1));
        }
    }
}
