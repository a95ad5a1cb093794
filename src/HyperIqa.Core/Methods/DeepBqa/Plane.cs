using HyperIqa.Core.Runtime;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.DeepBqa;

/// <summary>Where a patch lies, in cells.</summary>
internal readonly record struct Place(int Left, int Top, int Columns, int Rows, bool Mirrored);

/// <summary>An image's detail or one of its maps, as an array that a cache can hold and drop.</summary>
/// <param name="PerCell">How many values lie along the side of a cell.</param>
internal sealed record Plane(int Columns, int Rows, int PerCell, float[] Values)
{
    public long Bytes => (long)Values.Length * sizeof(float);

    public static Plane OfPixels(Tensor plane) => new(
        (int)plane.size(-1) / Detail.CellPixels, (int)plane.size(-2) / Detail.CellPixels, Detail.CellPixels,
        plane.ToFloats());

    public static Plane OfCells(Tensor map) => new((int)map.size(-1), (int)map.size(-2), 1, map.ToFloats());

    /// <param name="places">All of one size.</param>
    /// <returns>[places, height, width]</returns>
    public Tensor Cut(IReadOnlyList<Place> places)
    {
        var (width, height) = (places[0].Columns * PerCell, places[0].Rows * PerCell);
        var values = new float[places.Count * height * width];
        foreach (var (index, place) in places.Index())
        {
            for (var y = 0; y < height; y++)
            {
                var row = values.AsSpan(((index * height) + y) * width, width);
                Values.AsSpan(((((place.Top * PerCell) + y) * Columns) + place.Left) * PerCell, width).CopyTo(row);
                if (place.Mirrored)
                    row.Reverse();
            }
        }
        return Tensors.From(values, places.Count, height, width);
    }
}
