using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using HyperIqa.Data.Files;

namespace HyperIqa.Core.Experiments;

/// <summary>A record as a JSON file that carries the version of its format.</summary>
internal static class RecordFile
{
    private const int Format = 1;

    private static readonly JsonSerializerOptions Strict = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static void Write<T>(string path, T record)
    {
        var json = JsonSerializer.SerializeToNode(record, Strict)!.AsObject();
        json.Insert(0, "format", Format);
        AtomicFile.WriteText(path, json.ToJsonString() + "\n");
    }

    /// <param name="isSound">Checks what the types cannot.</param>
    public static T Read<T>(string path, Func<T, bool>? isSound = null)
    {
        try
        {
            // The serializer would report a repeated key of a JsonObject as an ArgumentException.
            var options = new JsonDocumentOptions { AllowDuplicateProperties = false };
            var json = JsonNode.Parse(File.ReadAllBytes(path), documentOptions: options) as JsonObject;
            var format = json?["format"]?.Deserialize<int>() ?? throw new JsonException();
            if (format != Format)
                throw new BiqaException($"{path}: has format {format}, and this biqa reads {Format}. Upgrade biqa.");
            var record = json.Deserialize<T>(Strict)!;
            return isSound?.Invoke(record) ?? true ? record : throw new JsonException();
        }
        catch (JsonException error)
        {
            throw new BiqaException($"{path}: this file is damaged. Restore it, or evaluate again.", error);
        }
    }
}
