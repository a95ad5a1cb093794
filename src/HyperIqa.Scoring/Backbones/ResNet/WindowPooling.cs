using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HyperIqa.Scoring.Backbones.ResNet;

/// <summary>Pools one layer's output for each window, as <see cref="Pooling"/> describes.</summary>
/// <param name="channels">A multiple of 64, as every ResNet layer's is.</param>
/// <param name="scale">How many of the map's values span a cell.</param>
/// <param name="channelScales">For a map of bytes, what a 1 stands for in each channel. Null for floats.</param>
internal sealed class WindowPooling(Windows windows, int channels, int scale, float[]? channelScales)
{
    private const int Cells = Windows.Cells;

    /// <param name="map">[height, width, channels], of bytes or of floats</param>
    /// <returns>[windows, pooled cells, pooled width]</returns>
    public float[] Pool(ReadOnlySpan<byte> map, Pooling pooling) => pooling == Pooling.Grid ? Grid(map) : Moments(map);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(ReadOnlySpan<Vector<float>> values, Span<Vector<float>> sums, Span<Vector<float>> squares)
    {
        for (var index = 0; index < values.Length; index++)
        {
            sums[index] += values[index];
            squares[index] += values[index] * values[index];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Widen(ReadOnlySpan<Vector<byte>> bytes, Span<Vector<float>> floats)
    {
        for (var index = 0; index < bytes.Length; index++)
        {
            Vector.Widen(bytes[index], out var low, out var high);
            Vector.Widen(low, out var first, out var second);
            Vector.Widen(high, out var third, out var fourth);
            floats[4 * index] = Vector.ConvertToSingle(Vector.AsVectorInt32(first));
            floats[(4 * index) + 1] = Vector.ConvertToSingle(Vector.AsVectorInt32(second));
            floats[(4 * index) + 2] = Vector.ConvertToSingle(Vector.AsVectorInt32(third));
            floats[(4 * index) + 3] = Vector.ConvertToSingle(Vector.AsVectorInt32(fourth));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddWide(ReadOnlySpan<Vector<float>> values, Span<Vector<double>> totals)
    {
        for (var index = 0; index < values.Length; index++)
        {
            Vector.Widen(values[index], out var low, out var high);
            totals[2 * index] += low;
            totals[(2 * index) + 1] += high;
        }
    }

    private static Span<Vector<float>> Lanes(Span<float> values) => MemoryMarshal.Cast<float, Vector<float>>(values);

    private float[] Grid(ReadOnlySpan<byte> map)
    {
        var pooled = new float[windows.Corners.Count * scale * scale * channels];
        var (sums, buffer) = (new float[2 * channels], new float[channels]);
        for (var cell = 0; cell < pooled.Length / channels; cell++)
        {
            var corner = windows.Corners[cell / (scale * scale)];
            var left = (corner.Left * scale) + (cell % scale * Cells);
            var top = (corner.Top * scale) + (cell / scale % scale * Cells);
            SumSquare(map, left, top, Cells, sums, buffer);
            for (var channel = 0; channel < channels; channel++)
                pooled[(cell * channels) + channel] = sums[channel] * (channelScales?[channel] ?? 1) / (Cells * Cells);
        }
        return pooled;
    }

    /// <summary>Sums of bytes are exact at each step here, so every processor gives the same bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float[] Moments(ReadOnlySpan<byte> map)
    {
        var (width, corners) = (2 * channels, windows.Corners);
        var totals = new double[corners.Count * width];
        var (sums, buffer) = (new float[width], new float[channels]);
        for (var cell = 0; cell < windows.Rows * windows.Columns; cell++)
        {
            var (row, column) = Math.DivRem(cell, windows.Columns);
            SumSquare(map, column * scale, row * scale, scale, sums, buffer);
            for (var window = 0; window < corners.Count; window++)
            {
                if ((uint)(row - corners[window].Top) < Cells && (uint)(column - corners[window].Left) < Cells)
                    AddWide(
                        Lanes(sums), MemoryMarshal.Cast<double, Vector<double>>(totals.AsSpan(window * width, width)));
            }
        }

        var pooled = new float[totals.Length];
        double count = Cells * Cells * scale * scale;
        for (var start = 0; start < pooled.Length; start += width)
        {
            for (var channel = 0; channel < channels; channel++)
            {
                double unit = channelScales?[channel] ?? 1;
                var mean = totals[start + channel] / count * unit;
                var square = totals[start + channels + channel] / count * unit * unit;
                var variance = square - (mean * mean * (1 - MomentFloors.VarianceSlack)) + MomentFloors.Variance;
                pooled[start + channel] = (float)Math.Sqrt(mean + MomentFloors.Mean);
                pooled[start + channels + channel] = (float)Math.Sqrt(Math.Sqrt(variance));
            }
        }
        return pooled;
    }

    /// <summary>Adds up a square of the map.</summary>
    /// <param name="sums">Gets each channel's sum, and then each one's sum of squares.</param>
    /// <param name="buffer">Room for one place of the map as floats.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumSquare(ReadOnlySpan<byte> map, int left, int top, int side, float[] sums, float[] buffer)
    {
        Array.Clear(sums);
        var size = channels * (channelScales is null ? sizeof(float) : 1);
        for (var y = top; y < top + side; y++)
        {
            for (var x = left; x < left + side; x++)
            {
                var place = map.Slice(((y * windows.Columns * scale) + x) * size, size);
                if (channelScales is not null)
                    Widen(MemoryMarshal.Cast<byte, Vector<byte>>(place), Lanes(buffer));
                var values = channelScales is null ? MemoryMarshal.Cast<byte, Vector<float>>(place) : Lanes(buffer);
                Add(values, Lanes(sums.AsSpan(0, channels)), Lanes(sums.AsSpan(channels)));
            }
        }
    }
}
