using System.Collections.ObjectModel;

namespace HyperIqa.Scoring.Faults;

/// <summary>What is wrong with an image.</summary>
/// <param name="Faults">The faults that are bad enough to name, the worst first.</param>
/// <param name="Strengths">A number from 0 to 1 for each fault that the model knows.</param>
internal sealed record Diagnosis(IReadOnlyList<Fault> Faults, IReadOnlyDictionary<Fault, double> Strengths)
{
    /// <summary>For an image whose faults nobody asked for.</summary>
    public static readonly Diagnosis None = new([], ReadOnlyDictionary<Fault, double>.Empty);

    /// <inheritdoc cref="FaultRules.Name"/>
    public static Diagnosis Of(
        double output, float[] severities, float[] fullSize, int shortSide, bool isPenalised = false) => new(
        FaultRules.Name(output, severities, fullSize, shortSide, isPenalised),
        FaultRules.Strengths(severities, fullSize, shortSide));
}
