namespace HyperIqa.Scoring.Patches;

/// <summary>A method's own figures. See <see cref="IQualityNetwork.Measure"/>.</summary>
internal static class Measures
{
    /// <summary>Each figure's mean over the parts in which it is finite. One that never is, is left out.</summary>
    public static Dictionary<string, double> Mean(IEnumerable<IReadOnlyDictionary<string, double>> parts) => parts
        .SelectMany(part => part)
        .Where(figure => double.IsFinite(figure.Value))
        .GroupBy(figure => figure.Key, figure => figure.Value)
        .ToDictionary(values => values.Key, values => values.Average());
}
