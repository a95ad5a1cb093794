namespace HyperIqa.Scoring.Faults;

/// <summary>
/// What a model that knows faults says of an image: how severe each <see cref="Fault"/> but
/// <see cref="Fault.Small"/> is, from about 0 to 1.
/// </summary>
internal static class FaultOutputs
{
    /// <summary>Of a HyperIQA model, whose faults end at <see cref="Fault.Blank"/>.</summary>
    public const int Count = (int)Fault.Blank + 1;

    /// <summary>Of a kernel model.</summary>
    public const int FullCount = (int)Fault.ColourCast;

    /// <summary>
    /// The tensor [faults] of the severities that cost nothing. With e the greatest excess over those, each patch's
    /// output goes tanh(<see cref="PenaltyRate"/> e) of the way down to <see cref="Floor"/>. So no sharp caption can
    /// carry a ruined photo past a gate, and ruined photos still keep their order.
    /// </summary>
    public const string Tolerance = "faults.tolerance";

    /// <summary>The tensor [1] of the network's output for a worthless image.</summary>
    public const string Floor = "faults.floor";

    public const double PenaltyRate = 2.2;

    public static Fault FaultAt(int output) => (Fault)(output < Count ? output : output + 1);

    /// <summary>What a model with this many outputs can name.</summary>
    public static IEnumerable<Fault> Known(int outputs) =>
        Enumerable.Range(0, outputs).Select(FaultAt).Append(Fault.Small);
}
