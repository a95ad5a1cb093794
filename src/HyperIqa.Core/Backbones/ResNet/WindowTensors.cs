using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Backbones.ResNet;
using static TorchSharp.torch;

namespace HyperIqa.Core.Backbones.ResNet;

/// <summary>Takes <see cref="Windows"/> out of feature maps that are libtorch tensors.</summary>
internal static class WindowTensors
{
    private const int Cells = Windows.Cells;

    /// <param name="map">[images, rows × scale, columns × scale, channels]</param>
    /// <returns>[images × windows, 7 × scale, 7 × scale, channels]</returns>
    public static Tensor Cut(this Windows windows, Tensor map)
    {
        if (windows.Rows == Cells && windows.Columns == Cells)
            return map.alias();
        var scale = map.size(1) / windows.Rows;
        return stack(
            windows.Corners.Select(
                at => map.narrow(1, at.Top * scale, Cells * scale).narrow(2, at.Left * scale, Cells * scale)),
            dim: 1).flatten(0, 1);
    }

    /// <summary>Each window's mean, as one matrix product.</summary>
    /// <param name="map">[images, rows, columns, channels], float32</param>
    /// <returns>[images × windows, channels]</returns>
    public static Tensor Average(this Windows windows, Tensor map)
    {
        var shares = new float[windows.Corners.Count * windows.Rows * windows.Columns];
        foreach (var (index, at) in windows.Corners.Index())
        {
            for (var row = at.Top; row < at.Top + Cells; row++)
            {
                var start = (((index * windows.Rows) + row) * windows.Columns) + at.Left;
                shares.AsSpan(start, Cells).Fill(1f / (Cells * Cells));
            }
        }
        var matrix = Tensors.From(shares, windows.Corners.Count, windows.Rows * windows.Columns).to(map.device);
        return matrix.matmul(map.flatten(1, 2)).flatten(0, 1);
    }
}
