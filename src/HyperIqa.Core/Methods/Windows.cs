using HyperIqa.Core.Runtime;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods;

/// <summary>Patches cut from feature maps. Places are in cells of 32 pixels, which is one value of layer4.</summary>
/// <param name="Rows">The height of the image, in cells.</param>
/// <param name="Corners">Row by row.</param>
internal sealed record Windows(int Rows, int Columns, IReadOnlyList<Corner> Corners)
{
    public const int CellPixels = 32;

    /// <summary>The side of a window.</summary>
    public const int Cells = 7;

    /// <summary>The one window of a patch.</summary>
    public static readonly Windows OfPatch = Spaced(Cells, Cells);

    /// <summary>
    /// Evenly spaced from edge to edge: three each way where they fit, and more if they would leave gaps.
    /// </summary>
    public static Windows Spaced(int rows, int columns) =>
        Of(rows, columns, cells => Math.Max(3, (cells + Cells - 1) / Cells));

    /// <summary>At about every other cell.</summary>
    public static Windows Dense(int rows, int columns) => Of(rows, columns, cells => ((cells - Cells + 1) / 2) + 1);

    /// <param name="map">[images, rows × scale, columns × scale, channels]</param>
    /// <returns>[images × windows, 7 × scale, 7 × scale, channels]</returns>
    public Tensor Cut(Tensor map)
    {
        if (Rows == Cells && Columns == Cells)
            return map.alias();
        var scale = map.size(1) / Rows;
        return stack(
            Corners.Select(
                at => map.narrow(1, at.Top * scale, Cells * scale).narrow(2, at.Left * scale, Cells * scale)),
            dim: 1).flatten(0, 1);
    }

    /// <summary>Each window's mean, as one matrix product.</summary>
    /// <param name="map">[images, rows, columns, channels], float32</param>
    /// <returns>[images × windows, channels]</returns>
    public Tensor Average(Tensor map)
    {
        var shares = new float[Corners.Count * Rows * Columns];
        foreach (var (index, at) in Corners.Index())
        {
            for (var row = at.Top; row < at.Top + Cells; row++)
                shares.AsSpan((((index * Rows) + row) * Columns) + at.Left, Cells).Fill(1f / (Cells * Cells));
        }
        var matrix = Tensors.From(shares, Corners.Count, Rows * Columns).to(map.device);
        return matrix.matmul(map.flatten(1, 2)).flatten(0, 1);
    }

    private static Windows Of(int rows, int columns, Func<int, int> wanted)
    {
        IEnumerable<int> Offsets(int cells)
        {
            var count = Math.Min(wanted(cells), cells - Cells + 1);
            return Enumerable.Range(0, count).Select(index => index * (cells - Cells) / Math.Max(count - 1, 1));
        }

        return new Windows(
            rows, columns, [.. from top in Offsets(rows) from left in Offsets(columns) select new Corner(left, top)]);
    }
}
