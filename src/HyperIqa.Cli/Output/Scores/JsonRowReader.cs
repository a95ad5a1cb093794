using System.Text;
using System.Text.Json;

namespace HyperIqa.Cli.Output.Scores;

/// <summary>Reads a JSON array of rows, or a row on each line.</summary>
internal sealed class JsonRowReader(string path, RowFormat format, IReadOnlyList<string> otherScores)
    : RowReader(path, format, otherScores)
{
    private readonly int rowDepth = format == RowFormat.Json ? 1 : 0;

    protected override List<Prediction> Read(string text)
    {
        var json = Encoding.UTF8.GetBytes(text);
        var rows = new List<Prediction>();
        var options = new JsonReaderOptions { AllowMultipleValues = true };
        var reader = new Utf8JsonReader(json, isFinalBlock: false, new JsonReaderState(options));
        int LineAt(long offset) => 1 + json.AsSpan(0, (int)offset).Count((byte)'\n');

        if (json.AsSpan().TrimStart(" \t\r\n"u8) is [var first, ..] && first != (rowDepth == 1 ? '[' : '{'))
            throw NotARow(1);
        try
        {
            while (reader.Read())
            {
                if (reader.CurrentDepth < rowDepth
                    && reader.TokenType is JsonTokenType.StartArray or JsonTokenType.EndArray)
                {
                    if (reader.TokenType == JsonTokenType.StartArray)
                        Headers.Add(rows.Count);
                    continue;
                }
                var start = reader.TokenStartIndex;
                if (reader.TokenType != JsonTokenType.StartObject || reader.CurrentDepth != rowDepth)
                    throw NotARow(LineAt(start));
                if (!JsonElement.TryParseValue(ref reader, out var value))
                    return json.Length - start <= MaxRowLength ? rows : throw NotARow(LineAt(start));
                rows.Add(ToRow(value.Value) ?? throw NotARow(LineAt(start)));
            }
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw NotARow(error is JsonException { LineNumber: { } line } ? line + 1 : LineAt(reader.BytesConsumed));
        }
        return rows;
    }

    // A key of someone else's would be lost in the rewriting, so a row has just ours.
    private Prediction? ToRow(JsonElement row)
    {
        var cells = new Dictionary<string, string>();
        foreach (var member in row.EnumerateObject())
        {
            var text = (member.Name, member.Value.ValueKind) switch
            {
                ("path" or "error", JsonValueKind.String) => member.Value.GetString(),
                ("score" or "deviation" or "width" or "height", JsonValueKind.Number) => member.Value.GetRawText(),
                ("faults", JsonValueKind.Array) => member.Value.GetRawText(),
                (var name, JsonValueKind.Number) when OtherScores.Contains(name) => member.Value.GetRawText(),
                (var name, JsonValueKind.Null) when OtherScores.Contains(name) => "",
                _ => null,
            };
            if (text is null || !cells.TryAdd(member.Name, text))
                return null;
        }
        var hasEveryModel = !cells.ContainsKey("score") || OtherScores.All(cells.ContainsKey);
        return hasEveryModel && cells.TryGetValue("path", out var image)
            ? ToRow(image, name => cells.GetValueOrDefault(name, ""))
            : null;
    }
}
