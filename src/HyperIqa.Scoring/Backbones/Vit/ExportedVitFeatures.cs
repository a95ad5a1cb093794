using HyperIqa.Data.Images;
using HyperIqa.Scoring.Onnx;
using DataType = Onnx.TensorProto.Types.DataType;

namespace HyperIqa.Scoring.Backbones.Vit;

/// <summary>
/// <see cref="TokenGrid"/> and <see cref="VitFeatures"/> as standard graph nodes. Sizes depend on the image's, so the
/// graph works them out as it runs, in floats.
/// </summary>
internal sealed class ExportedVitFeatures(OnnxGraph graph, VitWeights weights, int tokens)
{
    private const int Side = VitLayout.PatchSide;

    /// <param name="images">[batch, height, width, 3] bytes</param>
    /// <returns>[batch, features]</returns>
    public OnnxValue Of(OnnxValue images)
    {
        var (height, width) = (images.Size(1).Cast(DataType.Float), images.Size(2).Cast(DataType.Float));
        var shortSide = height.Apply("Min", width);
        var area = shortSide * height.Apply("Max", width).Apply("Min", shortSide * TokenGrid.MaxAspect);
        var scale = (graph.Scalar((double)tokens) / area).Apply("Sqrt") * (double)Side;
        var (rows, columns) = (TokensAlong(height, scale), TokensAlong(width, scale));
        var shortTokens = rows.Apply("Min", columns);
        var longest = Floor(graph.Scalar(Math.Floor(TokenGrid.Slack * tokens)) / shortTokens);
        var reduction = Reduction(shortSide / (shortTokens * (double)Side));

        // The short side is never cut. Of a square, that is the height.
        var isWide = rows.Apply("LessOrEqual", columns);
        var down = Axis(height, rows, isWide.Apply("Where", rows, longest));
        var across = Axis(width, columns, isWide.Apply("Where", longest, columns));

        // As the resampler does: across first, with bytes between the two passes.
        var pixels = AverageBoxes(images, height, width, reduction).Apply("MatMul", across.Weights.Transpose(1, 0));
        pixels = ToBytes(down.Weights.Apply("MatMul", ToBytes(pixels)));
        var tiles = Reshape(pixels, Whole(0), Whole(3), down.Tiles, down.Length, Whole(Side), across.Tiles,
                across.Length, Whole(Side))
            .Transpose(0, 2, 5, 3, 4, 6, 7, 1);
        tiles = Reshape(tiles, Whole(-1), down.Length, Whole(Side), across.Length, Whole(Side * 3));
        var operations = new OnnxVitOperations(graph, weights);
        var outputs = operations.Run(tiles, Positions(operations.LearntPositions(), down.Length, across.Length));
        return Moments(outputs, images.Size(0));

        (OnnxValue Weights, OnnxValue Tiles, OnnxValue Length) Axis(OnnxValue side, OnnxValue count, OnnxValue most)
        {
            var parts = (count / most).Apply("Ceil");
            var length = (count / parts).Apply("Ceil");
            var kept = parts.Apply("Min", graph.Scalar((double)TokenGrid.MaxTilesAlong));
            var starts = Floor(Range(kept) * (count - length) / AtLeast(kept + -1.0, 1));
            var places = ((starts * (double)Side).Unsqueeze(1) + Range(length * (double)Side)).Reshape(-1);
            return (Lanczos(side, count * (double)Side, places, scale, reduction), Whole(kept), Whole(length));
        }
    }

    private static OnnxValue Floor(OnnxValue x) => x.Apply("Floor");

    private static OnnxValue Whole(OnnxValue x) => x.Cast(DataType.Int64);

    private static OnnxValue Reshape(OnnxValue x, params OnnxValue[] sides) =>
        x.Apply("Reshape", Join(sides));

    private static OnnxValue Join(params OnnxValue[] scalars) =>
        scalars[0].Unsqueeze(0).Concat(0, [.. scalars[1..].Select(scalar => scalar.Unsqueeze(0))]);

    private OnnxValue Whole(long value) => graph.Scalar(value);

    private OnnxValue AtLeast(OnnxValue x, double least) => x.Apply("Max", graph.Scalar(least));

    private OnnxValue Range(OnnxValue count) => graph.Scalar(0.0).Apply("Range", count, graph.Scalar(1.0));

    private OnnxValue ToBytes(OnnxValue x) => Floor(x + 0.5).Apply("Clip", graph.Scalar(0.0), graph.Scalar(255.0));

    private OnnxValue TokensAlong(OnnxValue side, OnnxValue scale) =>
        AtLeast(Floor((side * scale * (1.0 / Side)) + 0.5).Apply("Min", Floor(side * (1.0 / Side))), 1);

    /// <summary>As <see cref="Resampler.Reduction"/>.</summary>
    private OnnxValue Reduction(OnnxValue shrinking)
    {
        var reduction = graph.Scalar(1.0);
        for (var factor = 2.0; factor <= Resampler.MaxReduction; factor *= 2)
        {
            var isReached = shrinking.Apply("GreaterOrEqual", graph.Scalar(factor * Resampler.ReductionMargin));
            reduction = isReached.Apply("Where", graph.Scalar(factor), reduction);
        }
        return reduction;
    }

    /// <summary>The last boxes may be cut short.</summary>
    /// <returns>[batch, 3, boxes down, boxes across]</returns>
    private OnnxValue AverageBoxes(OnnxValue images, OnnxValue height, OnnxValue width, OnnxValue side)
    {
        var (rows, columns) = ((height / side).Apply("Ceil"), (width / side).Apply("Ceil"));
        var (none, below, right) = (Whole(0), Whole((rows * side) - height), Whole((columns * side) - width));
        var padded = images.Cast(DataType.Float).Apply("Pad", Join(none, none, none, none, none, below, right, none));

        // Down, and then across: a runtime sums along one axis far sooner than along two.
        var sums = Reshape(padded, Whole(-1), Whole(side), Whole(columns * side * 3.0))
            .Apply("ReduceSum", graph.Vector(1));
        sums = Reshape(sums, Whole(-1), Whole(side), Whole(3)).Transpose(1, 2, 0).Apply("ReduceSum", graph.Vector(0));
        sums = Reshape(sums, Whole(3), Whole(-1), Whole(rows), Whole(columns)).Transpose(1, 0, 2, 3);
        OnnxValue Lengths(OnnxValue whole, OnnxValue boxes) => (whole - (Range(boxes) * side)).Apply("Min", side);
        return ToBytes(sums / (Lengths(height, rows).Unsqueeze(1) * Lengths(width, columns)));
    }

    /// <summary>Lanczos' filter, on the averaged boxes. A side that is not resized is trimmed instead.</summary>
    /// <param name="places">The new pixels that are wanted.</param>
    /// <returns>[places, boxes]</returns>
    private OnnxValue Lanczos(OnnxValue side, OnnxValue length, OnnxValue places, OnnxValue scale, OnnxValue reduction)
    {
        var isResized = scale.Apply("Less", graph.Scalar(1.0)).Apply("Or", side.Apply("Less", length));
        var step = isResized.Apply("Where", side / reduction / length, graph.Scalar(1.0));
        var start = isResized.Apply("Where", graph.Scalar(0.0), Floor((side - length) * 0.5));
        var centres = Range((side / reduction).Apply("Ceil")) + 0.5;
        var distances = ((centres - (((places + 0.5) * step) + start).Unsqueeze(1)) / AtLeast(step, 1)).Apply("Abs");
        var angles = AtLeast(distances, 1e-6).Apply("Min", graph.Scalar((double)Resampler.Lobes)) * Math.PI;
        var heights = angles.Apply("Sin") * (angles * (1.0 / Resampler.Lobes)).Apply("Sin") / (angles * angles);
        return heights / heights.Apply("ReduceSum", graph.Vector(1));
    }

    private OnnxValue Positions(OnnxValue learnt, OnnxValue rows, OnnxValue columns)
    {
        var (channels, side) = (weights.Layout.Channels, weights.Layout.PositionSide);
        var sizes = Join(Whole(1), Whole(channels), rows, columns);
        var square = learnt.Transpose(1, 0).Reshape(1, channels, side, side);
        return graph.Node("Resize", [square, graph.Absent, graph.Absent, sizes], ("mode", "cubic"))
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
