using System.Text.Json.Nodes;

namespace HyperIqa.Core.Experiments;

internal static class JsonRows
{
    /// <summary>Copies the members of each part that is not null into the row, and returns the row.</summary>
    public static JsonObject With(this JsonObject row, params JsonObject?[] parts)
    {
        foreach (var (key, value) in parts.SelectMany(part => part ?? []))
            row[key] = value?.DeepClone();
        return row;
    }
}
