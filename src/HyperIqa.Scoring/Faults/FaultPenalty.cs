using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Onnx;

namespace HyperIqa.Scoring.Faults;

/// <summary>
/// Lowers the score of a damaged image, whatever the ratings would make of it. As its damage goes from
/// <paramref name="Start"/> to <paramref name="End"/>, its output goes most of the way down to a worthless image's. The
/// rest of the way is left, so that ruined images keep their order.
/// </summary>
/// <param name="Floor">The network's output for a worthless image.</param>
/// <param name="WorstWeight">How much the worst fault's severity adds to the damage.</param>
internal sealed record FaultPenalty(double Start, double End, double Floor, double WorstWeight = 0)
{
    /// <summary>The <see cref="Damage"/> of an image that is plainly ruined.</summary>
    public const double Ruined = 2;

    private const double GreatestShare = 0.85;

    /// <summary>A worthless image scores this share of the way up the scale.</summary>
    private const double FloorShare = 0.06;

    /// <param name="ramp">The start, the end, and <see cref="WorstWeight"/>, which was always 1 in format 3.</param>
    public static FaultPenalty Of(StoredTensor ramp, ScoreScale scale)
    {
        var ends = ramp.ToFloats();
        return new FaultPenalty(ends[0], ends[1], FloorOf(scale), ends is [_, _, var weight] ? weight : 1);
    }

    public static double FloorOf(ScoreScale scale)
    {
        var score = double.Lerp(scale.Min, scale.Max, scale.HigherIsBetter ? FloorShare : 1 - FloorShare);
        return (score - scale.Offset) / scale.Factor;
    }

    /// <param name="outputs">How damaged an image is, from about 0 to 1, and then <see cref="FaultOutputs"/>.</param>
    public double Damage(double[] outputs) => outputs[0] + (WorstWeight * outputs[1..].Max());

    /// <summary>How much of an output's height above the floor is taken off.</summary>
    public double Share(double damage) => GreatestShare * Math.Clamp((damage - Start) / (End - Start), 0, 1);

    public double Apply(double output, double damage) => output - (Share(damage) * Math.Max(output - Floor, 0));

    /// <summary>Gives the same output in standard graph nodes.</summary>
    public OnnxValue Apply(OnnxValue output, OnnxValue damage)
    {
        var graph = output.Graph;
        var share = ((damage + -Start) * (1 / (End - Start))).Apply("Clip", graph.Scalar(0.0), graph.Scalar(1.0));
        return output - (share * GreatestShare * (output + -Floor).Apply("Relu"));
    }
}
