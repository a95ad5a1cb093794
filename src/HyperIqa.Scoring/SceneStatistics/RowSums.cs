using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HyperIqa.Scoring.SceneStatistics;

/// <summary>The steps of a separable filter. They sum in float64, since a variance is a small difference.</summary>
internal static class RowSums
{
    /// <summary><c>sums += weight × values</c>, or their squares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddTimes(ReadOnlySpan<float> values, double weight, Span<double> sums, bool squared = false)
    {
        var narrow = MemoryMarshal.Cast<float, Vector<float>>(values);
        var wide = MemoryMarshal.Cast<double, Vector<double>>(sums);
        for (var at = 0; at < narrow.Length; at++)
        {
            Vector.Widen(narrow[at], out var low, out var high);
            wide[2 * at] += (squared ? low * low : low) * weight;
            wide[(2 * at) + 1] += (squared ? high * high : high) * weight;
        }
        for (var at = narrow.Length * Vector<float>.Count; at < values.Length; at++)
            sums[at] += (squared ? (double)values[at] * values[at] : values[at]) * weight;
    }

    /// <summary>Room for this many numbers in whole vectors.</summary>
    public static int Padded(int length) => length + (-length & (Vector<double>.Count - 1));
}
