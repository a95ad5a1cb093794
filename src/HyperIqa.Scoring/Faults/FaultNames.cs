using System.Text.Json;

namespace HyperIqa.Scoring.Faults;

/// <summary>Faults as flags and outputs write them, such as low-contrast.</summary>
internal static class FaultNames
{
    /// <summary>In the order of <see cref="Fault"/>.</summary>
    public static IReadOnlyList<string> All { get; } =
        [.. Enum.GetNames<Fault>().Select(JsonNamingPolicy.KebabCaseLower.ConvertName)];

    public static string Of(Fault fault) => All[(int)fault];

    /// <returns>Null for a name that is no fault's. Letter case does not matter.</returns>
    public static Fault? Parse(string name) => Enum.GetValues<Fault>()
        .Cast<Fault?>()
        .FirstOrDefault(fault => Of(fault!.Value).Equals(name, StringComparison.OrdinalIgnoreCase));
}
