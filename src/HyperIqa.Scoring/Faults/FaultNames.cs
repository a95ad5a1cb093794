using System.Text.Json;

namespace HyperIqa.Scoring.Faults;

/// <summary>Faults as flags and outputs write them, such as low-contrast.</summary>
internal static class FaultNames
{
    /// <summary>In the order of <see cref="Fault"/>.</summary>
    public static IReadOnlyList<string> All { get; } =
        [.. Enum.GetNames<Fault>().Select(JsonNamingPolicy.KebabCaseLower.ConvertName)];

    public static string Of(Fault fault) => All[(int)fault];
}
