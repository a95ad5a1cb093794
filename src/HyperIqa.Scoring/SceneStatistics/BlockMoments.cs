using System.Runtime.CompilerServices;

namespace HyperIqa.Scoring.SceneStatistics;

/// <summary>
/// The moments of one block of an MSCN image, and of its products with itself shifted by (0, 1), (1, 0), (1, 1) and
/// (1, −1). The shifts wrap at the block's edges.
/// </summary>
internal sealed class BlockMoments
{
    private BlockMoments(double pixels)
    {
        Coefficients = new Moments(pixels);
        Products = [new(pixels), new(pixels), new(pixels), new(pixels)];
    }

    public Moments Coefficients { get; }

    public Moments[] Products { get; }

    /// <returns>The whole blocks of this size, row by row from the top left.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static BlockMoments[] Of(
        GreyPlane plane, int width, int height, MscnRule rule, CancellationToken cancel)
    {
        var (columns, rows) = (plane.Width / width, plane.Height / height);
        var blocks = new BlockMoments[columns * rows];
        for (var at = 0; at < blocks.Length; at++)
            blocks[at] = new BlockMoments((double)width * height);
        var mscn = new MscnRows(plane, rule);
        var previous = new double[plane.Width];
        var values = new double[RowSums.Padded(width)];
        var (beside, above) = (new double[values.Length + 2], new double[values.Length + 2]);
        for (var y = 0; y < rows * height; y++)
        {
            cancel.ThrowIfCancellationRequested();
            if (y % height == 0)
                mscn.At(y + height - 1).CopyTo(previous);
            var current = mscn.At(y);
            for (var column = 0; column < columns; column++)
            {
                current.Slice(column * width, width).CopyTo(values);
                Wrap(current.Slice(column * width, width), beside);
                Wrap(previous.AsSpan(column * width, width), above);
                blocks[(y / height * columns) + column].AddRow(values, beside, above);
            }
            current.CopyTo(previous);
        }
        return blocks;
    }

    /// <summary>Copies a row, with its last value before it and its first after it.</summary>
    private static void Wrap(ReadOnlySpan<double> row, Span<double> wrapped)
    {
        wrapped[0] = row[^1];
        row.CopyTo(wrapped[1..]);
        wrapped[row.Length + 1] = row[0];
    }

    private void AddRow(double[] values, double[] beside, double[] above)
    {
        Coefficients.Add(values);
        Products[0].Add(values, beside);
        Products[1].Add(values, above.AsSpan(1));
        Products[2].Add(values, above);
        Products[3].Add(values, above.AsSpan(2));
    }
}
