namespace HyperIqa.Scoring.Faults;

/// <summary>
/// What a model that knows faults says of an image: how severe each <see cref="Fault"/> but
/// <see cref="Fault.Small"/> is, from about 0 to 1.
/// </summary>
internal static class FaultOutputs
{
    /// <summary>A HyperIQA model has this many outputs, since its faults end at <see cref="Fault.Blank"/>.</summary>
    public const int HyperIqaCount = (int)Fault.Blank + 1;

    /// <summary>A kernel model has this many outputs.</summary>
    public const int KernelCount = (int)Fault.ColourCast;

    public static Fault FaultAt(int output) => (Fault)(output < (int)Fault.Small ? output : output + 1);

    public static int OutputOf(Fault fault) => fault < Fault.Small ? (int)fault : (int)fault - 1;

    /// <summary>What a model with this many outputs can name.</summary>
    public static IEnumerable<Fault> Known(int outputs) =>
        Enumerable.Range(0, outputs).Select(FaultAt).Append(Fault.Small);
}
