using HyperIqa.Data.Images;
using HyperIqa.Scoring.Onnx;

namespace HyperIqa.Scoring.Backbones.Vit;

/// <summary><see cref="TokenGrid"/> and <see cref="VitFeatures"/> as standard graph nodes.</summary>
internal sealed class ExportedVitFeatures(OnnxGraph graph, VitWeights weights, int tokens, DetailView? detail = null)
    : ExportedResampler(graph)
{
    private readonly OnnxVitOperations operations = new(graph, weights);

    /// <param name="images">[batch, height, width, 3] bytes</param>
    /// <returns>[batch, features]</returns>
    public OnnxValue Of(OnnxValue images)
    {
        if (detail is null)
            return OfWhole(images);
        var view = new ExportedDetailView(Graph, detail);
        var shown = view.OnScreen(images);
        var (pixels, patches) = view.Of(shown);
        return OfWhole(shown).Concat(1, Moments(operations.Run(pixels, Positions(patches, patches)), images.Size(0)));
    }

    private OnnxValue OfWhole(OnnxValue images)
    {
        var (height, width) = SizeOf(images);
        var scale = (Scalar(tokens) / Area(height, width)).Apply("Sqrt") * Side;
        var (rows, columns) = (TokensAlong(height, scale), TokensAlong(width, scale));
        var shortTokens = rows.Apply("Min", columns);
        var longest = Floor(Scalar(Math.Floor(TokenGrid.Slack * tokens)) / shortTokens);
        var reduction = Reduction(height.Apply("Min", width) / (shortTokens * Side), Resampler.ReductionMargin);

        // The short side is never cut. Of a square, that is the height.
        var isWide = rows.Apply("LessOrEqual", columns);
        var down = Axis(height, rows, isWide.Apply("Where", rows, longest));
        var across = Axis(width, columns, isWide.Apply("Where", longest, columns));
        var (pixels, patch) = (Resize(images, reduction, down.Weights, across.Weights), Whole((long)Side));
        var tiles = Reshape(
                pixels, Whole(0), Whole(3), down.Tiles, down.Length, patch, across.Tiles, across.Length, patch)
            .Transpose(0, 2, 5, 3, 4, 6, 7, 1);
        tiles = Reshape(tiles, Whole(-1), down.Length, patch, across.Length, patch * 3);
        return Moments(operations.Run(tiles, Positions(down.Length, across.Length)), images.Size(0));

        (OnnxValue Weights, OnnxValue Tiles, OnnxValue Length) Axis(OnnxValue side, OnnxValue count, OnnxValue most)
        {
            var parts = (count / most).Apply("Ceil");
            var length = (count / parts).Apply("Ceil");
            var kept = parts.Apply("Min", Scalar(TokenGrid.MaxTilesAlong));
            var starts = Floor(Range(kept) * (count - length) / AtLeast(kept + -1.0, 1));
            var places = ((starts * Side).Unsqueeze(1) + Range(length * Side)).Reshape(-1);
            return (Lanczos(side, count * Side, places, scale, reduction), Whole(kept), Whole(length));
        }
    }

    private OnnxValue TokensAlong(OnnxValue side, OnnxValue scale) =>
        AtLeast(Floor((side * scale * (1 / Side)) + 0.5).Apply("Min", Floor(side * (1 / Side))), 1);

    private OnnxValue Positions(OnnxValue rows, OnnxValue columns)
    {
        var (channels, side) = (weights.Layout.Channels, weights.Layout.PositionSide);
        var sizes = Join(Whole(1), Whole(channels), rows, columns);
        var square = operations.LearntPositions().Transpose(1, 0).Reshape(1, channels, side, side);
        return Graph.Node("Resize", [square, Graph.Absent, Graph.Absent, sizes], ("mode", "cubic"))
            .Reshape(channels, -1).Transpose(1, 0);
    }

    private OnnxValue Moments(List<OnnxValue> outputs, OnnxValue batch)
    {
        var all = Reshape(
            outputs[0].Concat(2, [.. outputs[1..]]), batch, Whole(-1), Whole(outputs.Count * weights.Layout.Channels));
        static OnnxValue Mean(OnnxValue x) => x.ApplyWith("ReduceMean", ("axes", new long[] { 1 }), ("keepdims", 0));
        var mean = Mean(all);
        return mean.Concat(1, AtLeast(Mean(all * all) - (mean * mean), 0).Apply("Sqrt"));
    }
}
