using HyperIqa.Core.Runtime;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.DeepBqa;

/// <summary>Where a patch lies, in pixels.</summary>
internal readonly record struct Place(int Left, int Top, int Width, int Height, bool Mirrored);

/// <summary>An image's <see cref="Detail"/>, as an array that a cache can hold and drop.</summary>
internal sealed record Plane(int Width, int Height, float[] Values)
{
    public long Bytes => (long)Values.Length * sizeof(float);

    public static Plane Of(Tensor plane) => new((int)plane.size(-1), (int)plane.size(-2), plane.ToFloats());

    /// <param name="places">All of one size.</param>
    /// <returns>[places, height, width]</returns>
    public Tensor Cut(IReadOnlyList<Place> places)
    {
        var (width, height) = (places[0].Width, places[0].Height);
        var values = new float[places.Count * height * width];
        foreach (var (index, place) in places.Index())
        {
            for (var y = 0; y < height; y++)
            {
                var row = values.AsSpan(((index * height) + y) * width, width);
                Values.AsSpan(((place.Top + y) * Width) + place.Left, width).CopyTo(row);
                if (place.Mirrored)
                    row.Reverse();
            }
        }
        return Tensors.From(values, places.Count, height, width);
    }
}
