using System.Numerics;
using System.Runtime.CompilerServices;

namespace HyperIqa.Scoring.SceneStatistics;

/// <summary>The sums over a sample that a <see cref="GeneralisedGaussian"/> is fitted to.</summary>
/// <param name="count">The size of the whole sample, with its zeros.</param>
internal sealed class Moments(double count)
{
    private double magnitudes, leftSquares, rightSquares;
    private long leftCount, rightCount;

    public double MeanMagnitude => magnitudes / count;

    public double MeanSquare => (leftSquares + rightSquares) / count;

    /// <summary>The mean square of the negative values, or 0 if there are none.</summary>
    public double LeftVariance => leftSquares / Math.Max(leftCount, 1);

    /// <summary>The same of the positive values.</summary>
    public double RightVariance => rightSquares / Math.Max(rightCount, 1);

    /// <summary>Takes in the products of two rows, or one row if there are no factors.</summary>
    /// <param name="values">Whole vectors. Zeros may pad them, since those add to no sum.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> values, ReadOnlySpan<double> factors = default)
    {
        Vector<double> magnitude = default, left = default, right = default;
        Vector<long> negatives = default, positives = default;
        for (var at = 0; at < values.Length; at += Vector<double>.Count)
        {
            var value = new Vector<double>(values[at..]);
            if (!factors.IsEmpty)
                value *= new Vector<double>(factors[at..]);

            // A comparison that holds gives −1, which has every bit set.
            var isNegative = Vector.LessThan(value, Vector<double>.Zero);
            var square = value * value;
            magnitude += Vector.Abs(value);
            left += square & Vector.AsVectorDouble(isNegative);
            right += Vector.AndNot(square, Vector.AsVectorDouble(isNegative));
            negatives -= isNegative;
            positives -= Vector.GreaterThan(value, Vector<double>.Zero);
        }
        magnitudes += Vector.Sum(magnitude);
        leftSquares += Vector.Sum(left);
        rightSquares += Vector.Sum(right);
        leftCount += Vector.Sum(negatives);
        rightCount += Vector.Sum(positives);
    }
}
