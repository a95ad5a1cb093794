using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace HyperIqa.Evaluation;

/// <summary>Whether one side beats another on the same images. <see cref="Resampling"/> tests a single set.</summary>
/// <param name="Difference">The first side's figure, such as a model's SRCC, less the second's.</param>
/// <param name="P">Two-sided.</param>
internal sealed record PairedTest(double Difference, Interval Interval, double P)
{
    public bool IsSignificant => P < 0.05;

    /// <summary>
    /// The corrected resampled t-test of Nadeau and Bengio. Random splits share most of their images, so a plain
    /// paired t-test finds differences that are not there; this one adds test ÷ train to the usual 1 ÷ splits.
    /// </summary>
    /// <param name="first">[splits]: one model's SRCC.</param>
    public static PairedTest OverSplits(double[] first, double[] second, double testToTrainRatio)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(second.Length, first.Length);
        if (first.Length < 2)
            throw new UndefinedStatisticException($"a test over splits needs at least 2 of them, not {first.Length}");

        double[] differences = [.. first.Zip(second, (one, other) => one - other)];
        var error = Math.Sqrt(((1.0 / differences.Length) + testToTrainRatio) * differences.Variance());
        return Student(differences.Average(), error, differences.Length - 1);
    }

    /// <summary>The paired t-test, for pairs that are independent of each other.</summary>
    /// <param name="differences">[pairs]: at least two.</param>
    public static PairedTest OverPairs(double[] differences) => differences.Length < 2
        ? throw new UndefinedStatisticException($"a paired test needs at least 2 pairs, not {differences.Length}")
        : Student(differences.Mean(), Math.Sqrt(differences.Variance() / differences.Length), differences.Length - 1);

    /// <summary>Student's t-test of an estimate against zero, given its standard error.</summary>
    public static PairedTest Student(double mean, double error, int freedom)
    {
        if (error == 0)
            return new(mean, new(mean, mean), mean == 0 ? 1 : 0);
        var margin = StudentT.InvCDF(0, 1, freedom, 0.975) * error;
        return new(mean, new(mean - margin, mean + margin), 2 * StudentT.CDF(0, 1, freedom, -Math.Abs(mean / error)));
    }
}
