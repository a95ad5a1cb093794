using HyperIqa.Scoring.Onnx;
using DataType = Onnx.TensorProto.Types.DataType;

namespace HyperIqa.Scoring.Backbones.Vit;

/// <summary><see cref="DetailView"/> as standard graph nodes.</summary>
internal sealed class ExportedDetailView(OnnxGraph graph, DetailView view) : ExportedResampler(graph)
{
    private const double Parts = DetailView.Parts;

    /// <summary>As <see cref="DetailView.Reading"/> gives the images, and of one patch at the least.</summary>
    /// <param name="images">[batch, height, width, 3], and so is the result</param>
    public OnnxValue OnScreen(OnnxValue images)
    {
        var (height, width) = SizeOf(images);
        var scale = (Scalar(view.ScreenPixels) / Area(height, width)).Apply("Sqrt");
        OnnxValue Shrunk(OnnxValue side) => AtLeast(Floor((side * scale) + 0.5).Apply("Min", side), Side);
        var (rows, columns) = (Shrunk(height), Shrunk(width));
        var reduction = Reduction(height.Apply("Min", width) / rows.Apply("Min", columns), margin: 1);
        return Resize(
            images, reduction, Lanczos(height, rows, Range(rows), scale, reduction),
            Lanczos(width, columns, Range(columns), scale, reduction)).Transpose(0, 2, 3, 1);
    }

    /// <param name="images">From <see cref="OnScreen"/>.</param>
    /// <returns>[batch, patches, 16, patches, 16 × 3], and the number of patches on a side.</returns>
    public (OnnxValue Pixels, OnnxValue Patches) Of(OnnxValue images)
    {
        var (height, width) = SizeOf(images);
        var side = (Floor(height.Apply("Min", width) * (1.0 / Side)) * Side).Apply("Min", Scalar(view.TileSide));
        (OnnxValue Places, OnnxValue Each) Axis(OnnxValue length)
        {
            var each = (length / (side * Parts)).Apply("Ceil");
            var starts = Floor(Range(each * Parts) * (length - side) / ((each * Parts) + -1.0));
            return (Whole(starts.Unsqueeze(1) + Range(side)).Reshape(-1), Whole(each));
        }

        var (down, across, parts, tile) = (Axis(height), Axis(width), Whole(DetailView.Parts), Whole(side));
        var covering = Graph.Node(
            "Gather", [Graph.Node("Gather", [images, down.Places], ("axis", 1)), across.Places], ("axis", 2));
        var tiles = Reshape(covering, Whole(0), parts, down.Each, tile, parts, across.Each, tile, Whole(3))
            .Transpose(0, 1, 4, 2, 5, 3, 6, 7);
        tiles = Reshape(tiles, Whole(-1), down.Each * across.Each, tile, tile, Whole(3));
        OnnxValue Gradient(long axis)
        {
            OnnxValue Slice(long from, long to) =>
                tiles.Apply("Slice", Graph.Vector(from), Graph.Vector(to), Graph.Vector(axis));
            return (Slice(1, long.MaxValue) - Slice(0, -1))
                .ApplyWith("ReduceL1", ("axes", new long[] { 2, 3, 4 }), ("keepdims", 0));
        }

        var busiest = (Gradient(2) + Gradient(3)).ApplyWith("ArgMax", ("axis", 1));
        var chosen = Graph.Node("GatherND", [tiles, busiest], ("batch_dims", 1));
        var laid = Reshape(chosen, Whole(-1), parts, parts, tile, tile, Whole(3)).Transpose(0, 1, 3, 2, 4, 5);
        var patches = (side * (Parts / Side)).Apply("Round").Cast(DataType.Int64);
        return (Reshape(laid, Whole(0), patches, Whole((long)Side), patches, Whole((long)Side * 3)), patches);
    }
}
