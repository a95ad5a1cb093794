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

    public static Fault FaultAt(int output) => (Fault)(output < Count ? output : output + 1);

    /// <summary>What a model with this many outputs can name.</summary>
    public static IEnumerable<Fault> Known(int outputs) =>
        Enumerable.Range(0, outputs).Select(FaultAt).Append(Fault.Small);
}
