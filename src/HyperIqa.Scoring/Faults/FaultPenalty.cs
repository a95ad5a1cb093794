using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Onnx;

namespace HyperIqa.Scoring.Faults;

/// <summary>
/// Lowers the score of a damaged image, whatever the ratings would make of it. As its damage goes from
/// <paramref name="Start"/> to <paramref name="End"/>, a ceiling falls from the best output to a worthless image's. So
/// a trace of damage costs nothing, and cannot fail a picture that is only middling. A little of an output's height is
/// always left, so that ruined images keep their order.
/// </summary>
/// <param name="Floor">The network's output for a worthless image.</param>
/// <param name="Best">Its output at the best end of the scale. Null in format 3, whose ceiling falls from the image's
/// own output, and whose damage includes the worst fault's severity.</param>
internal sealed record FaultPenalty(double Start, double End, double Floor, double? Best)
{
    private const double GreatestShare = 0.85;

    /// <summary>A worthless image scores this share of the way up the scale.</summary>
    private const double FloorShare = 0.06;

    /// <summary>How much the worst fault's severity adds to the damage.</summary>
    public double WorstWeight => Best is null ? 1 : 0;

    /// <param name="ramp">The start, the end, and from format 4 where on the scale the ceiling starts.</param>
    public static FaultPenalty Of(StoredTensor ramp, ScoreScale scale)
    {
        var ends = ramp.ToFloats();
        return new(ends[0], ends[1], FloorOf(scale), ends is [_, _, var share] ? OutputAt(scale, share) : null);
    }

    public static double FloorOf(ScoreScale scale) => OutputAt(scale, FloorShare);

    /// <param name="outputs">How damaged an image is, from about 0 to 1, and then <see cref="FaultOutputs"/>.</param>
    public double Damage(double[] outputs) => outputs[0] + (WorstWeight * outputs[1..].Max());

    public double Apply(double output, double damage)
    {
        var (share, height) = (Math.Clamp((damage - Start) / (End - Start), 0, 1), Math.Max(output - Floor, 0));
        return output - (Best is { } best
            ? Math.Clamp(output - double.Lerp(best, Floor, share), 0, GreatestShare * height)
            : GreatestShare * share * height);
    }

    /// <summary>Gives the same output in standard graph nodes.</summary>
    public OnnxValue Apply(OnnxValue output, OnnxValue damage)
    {
        var graph = output.Graph;
        var share = ((damage + -Start) * (1 / (End - Start))).Apply("Clip", graph.Scalar(0.0), graph.Scalar(1.0));
        var most = (output + -Floor).Apply("Relu") * GreatestShare;
        return output - (Best is { } best
            ? (output - ((share * (Floor - best)) + best)).Apply("Relu").Apply("Min", most)
            : share * most);
    }

    private static double OutputAt(ScoreScale scale, double share) =>
        (double.Lerp(scale.Min, scale.Max, scale.HigherIsBetter ? share : 1 - share) - scale.Offset) / scale.Factor;
}
