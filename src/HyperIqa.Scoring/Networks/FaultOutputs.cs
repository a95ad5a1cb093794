namespace HyperIqa.Scoring.Networks;

/// <summary>
/// What a model that knows faults says of an image: how severe each <see cref="Fault"/> up to
/// <see cref="Fault.Blank"/> is, and then how ruined the image is. Each runs from about 0 to 1.
/// </summary>
internal static class FaultOutputs
{
    public const int Ruin = (int)Fault.Blank + 1, Count = Ruin + 1;

    /// <summary>
    /// The tensor [start, end, floor]. As ruin goes from start to end, each patch's output is pulled down to the floor.
    /// So no sharp caption or border can carry a ruined photo past a gate.
    /// </summary>
    public const string Pull = "faults.pull";
}
