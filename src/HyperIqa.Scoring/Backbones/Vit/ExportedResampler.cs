using HyperIqa.Data.Images;
using HyperIqa.Scoring.Onnx;
using DataType = Onnx.TensorProto.Types.DataType;

namespace HyperIqa.Scoring.Backbones.Vit;

/// <summary>
/// <see cref="Resampler.ShrinkSharply"/> as standard graph nodes. Sizes depend on the image's, so the graph works them
/// out as it runs, in floats.
/// </summary>
internal abstract class ExportedResampler(OnnxGraph graph)
{
    protected const double Side = VitLayout.PatchSide;

    protected OnnxGraph Graph => graph;

    protected static OnnxValue Floor(OnnxValue x) => x.Apply("Floor");

    protected static OnnxValue Whole(OnnxValue x) => x.Cast(DataType.Int64);

    protected static OnnxValue Reshape(OnnxValue x, params OnnxValue[] sides) => x.Apply("Reshape", Join(sides));

    protected static OnnxValue Join(params OnnxValue[] scalars) =>
        scalars[0].Unsqueeze(0).Concat(0, [.. scalars[1..].Select(scalar => scalar.Unsqueeze(0))]);

    protected static (OnnxValue Height, OnnxValue Width) SizeOf(OnnxValue images) =>
        (images.Size(1).Cast(DataType.Float), images.Size(2).Cast(DataType.Float));

    /// <summary>As <see cref="TokenGrid.AreaOf"/>.</summary>
    protected static OnnxValue Area(OnnxValue height, OnnxValue width)
    {
        var shortSide = height.Apply("Min", width);
        return shortSide * height.Apply("Max", width).Apply("Min", shortSide * TokenGrid.MaxAspect);
    }

    protected OnnxValue Whole(long value) => graph.Scalar(value);

    protected OnnxValue Scalar(double value) => graph.Scalar(value);

    protected OnnxValue AtLeast(OnnxValue x, double least) => x.Apply("Max", Scalar(least));

    protected OnnxValue Range(OnnxValue count) => Scalar(0).Apply("Range", count, Scalar(1));

    /// <summary>As <see cref="Resampler.Reduction"/>.</summary>
    protected OnnxValue Reduction(OnnxValue shrinking, int margin)
    {
        var reduction = Scalar(1);
        for (var factor = 2.0; factor <= Resampler.MaxReduction; factor *= 2)
        {
            var isReached = shrinking.Apply("GreaterOrEqual", Scalar(factor * margin));
            reduction = isReached.Apply("Where", Scalar(factor), reduction);
        }
        return reduction;
    }

    /// <summary>As the resampler does: across first, with bytes between the two passes.</summary>
    /// <param name="down">From <see cref="Lanczos"/>, as <paramref name="across"/> is.</param>
    /// <returns>[batch, 3, height, width]</returns>
    protected OnnxValue Resize(OnnxValue images, OnnxValue reduction, OnnxValue down, OnnxValue across)
    {
        var narrowed = AverageBoxes(images, reduction).Apply("MatMul", across.Transpose(1, 0));
        return ToBytes(down.Apply("MatMul", ToBytes(narrowed)));
    }

    /// <summary>Lanczos' filter, on the averaged boxes. A side that is not resized is trimmed instead.</summary>
    /// <param name="places">The new pixels that are wanted.</param>
    /// <returns>[places, boxes]</returns>
    protected OnnxValue Lanczos(OnnxValue side, OnnxValue length, OnnxValue places, OnnxValue scale, OnnxValue reduction)
    {
        var isResized = scale.Apply("Less", Scalar(1)).Apply("Or", side.Apply("Less", length));
        var step = isResized.Apply("Where", side / reduction / length, Scalar(1));
        var start = isResized.Apply("Where", Scalar(0), Floor((side - length) * 0.5));
        var centres = Range((side / reduction).Apply("Ceil")) + 0.5;
        var distances = ((centres - (((places + 0.5) * step) + start).Unsqueeze(1)) / AtLeast(step, 1)).Apply("Abs");
        var angles = AtLeast(distances, 1e-6).Apply("Min", Scalar(Resampler.Lobes)) * Math.PI;
        var heights = angles.Apply("Sin") * (angles * (1.0 / Resampler.Lobes)).Apply("Sin") / (angles * angles);
        return heights / heights.Apply("ReduceSum", graph.Vector(1));
    }

    private OnnxValue ToBytes(OnnxValue x) => Floor(x + 0.5).Apply("Clip", Scalar(0), Scalar(255));

    /// <summary>The last boxes may be cut short.</summary>
    /// <returns>[batch, 3, boxes down, boxes across]</returns>
    private OnnxValue AverageBoxes(OnnxValue images, OnnxValue side)
    {
        var (height, width) = SizeOf(images);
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
}
