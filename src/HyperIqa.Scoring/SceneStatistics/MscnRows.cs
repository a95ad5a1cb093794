using System.Numerics;
using System.Runtime.CompilerServices;
using HyperIqa.Data.Images;

namespace HyperIqa.Scoring.SceneStatistics;

/// <summary>
/// How the two methods differ. In a flat area I − μ is only a rounding error, whose sign puts the whole area on one
/// side of the distribution.
/// </summary>
internal enum MscnRule
{
    /// <summary>The window repeats the edge. Rounding errors stay, as they do in the authors' code.</summary>
    Niqe,

    /// <summary>The window sees zeros beyond the edge. Rounding errors are zero, as in every saved model.</summary>
    Brisque,
}

/// <summary>
/// The mean subtracted, contrast normalised (MSCN) image, (I − μ) / (σ + 1), a row at a time. μ and σ are taken under a
/// 7×7 Gaussian window of deviation 7/6. One thread uses it.
/// </summary>
internal sealed class MscnRows(GreyPlane plane, MscnRule rule)
{
    private const int Reach = 3, Taps = (2 * Reach) + 1;
    private const double RoundingError = 1e-9;

    private static readonly double[] Window = Filters.Gaussian(Taps, sigma: 7.0 / 6);

    private readonly double[] sums = new double[RowSums.Padded(plane.Width) + Taps];
    private readonly double[] squares = new double[RowSums.Padded(plane.Width) + Taps];
    private readonly double[] row = new double[RowSums.Padded(plane.Width)];

    /// <returns>Valid until the next call.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> At(int y)
    {
        FilterDown(y, sums, squared: false);
        FilterDown(y, squares, squared: true);
        Array.Clear(row);
        RowSums.AddTimes(plane.Row(y), 1, row);
        var window = Window;
        var least = new Vector<double>(rule == MscnRule.Brisque ? RoundingError : 0);
        for (var x = 0; x < row.Length; x += Vector<double>.Count)
        {
            var (mean, meanSquare) = (Vector<double>.Zero, Vector<double>.Zero);
            for (var tap = 0; tap < window.Length; tap++)
            {
                mean += new Vector<double>(sums, x + tap) * window[tap];
                meanSquare += new Vector<double>(squares, x + tap) * window[tap];
            }
            var difference = new Vector<double>(row, x) - mean;
            difference &= Vector.GreaterThan<double>(Vector.Abs(difference), least);
            var deviation = Vector.SquareRoot(Vector.Abs(meanSquare - (mean * mean)));
            (difference / (deviation + Vector<double>.One)).CopyTo(row, x);
        }
        return row.AsSpan(0, plane.Width);
    }

    /// <param name="line">Gets the row from <see cref="Reach"/> on, with its padding on each side.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FilterDown(int y, double[] line, bool squared)
    {
        Array.Clear(line);
        var inside = line.AsSpan(Reach, plane.Width);
        for (var tap = 0; tap < Taps; tap++)
        {
            var source = Math.Clamp(y + tap - Reach, 0, plane.Height - 1);
            if (rule == MscnRule.Niqe || source == y + tap - Reach)
                RowSums.AddTimes(plane.Row(source), Window[tap], inside, squared);
        }
        if (rule == MscnRule.Brisque)
            return;
        line.AsSpan(0, Reach).Fill(inside[0]);
        line.AsSpan(Reach + plane.Width, Reach).Fill(inside[^1]);
    }
}
