using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace HyperIqa.Data.Tables;

/// <summary>Reads JSON as a table: a list of objects, an object a line, or one object from path to score.</summary>
internal static partial class JsonSheet
{
    private const int MaxKeys = 1000;

    /// <returns>Null if the file is not JSON.</returns>
    public static Sheet? TryParse(byte[] bytes, string path)
    {
        if (Workbook.IsWorkbook(bytes))
            return null;
        var notes = new List<string>();
        var text = TableFile.Decode(bytes, path, notes);
        if (!Opening().IsMatch(text))
            return null;
        try
        {
            return ToSheet(ReadObjects(Encoding.UTF8.GetBytes(text), path), path) with { Notes = notes };
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            var line = error is JsonException { LineNumber: { } number } ? $", line {number + 1}" : "";
            throw new BiqaException(
                $"{path}{line}: the JSON is cut short, or has what JSON forbids, such as NaN or a comment. "
                + "Fix or remove the line.",
                error);
        }
    }

    private static List<(int Line, JsonElement Value)> ReadObjects(byte[] json, string path)
    {
        var objects = new List<(int, JsonElement)>();
        var options = new JsonReaderOptions { AllowMultipleValues = true, AllowTrailingCommas = true };
        var reader = new Utf8JsonReader(json, options);
        var (line, counted) = (1, 0);
        while (reader.Read())
        {
            line += json.AsSpan(counted..(int)reader.TokenStartIndex).Count((byte)'\n');
            counted = (int)reader.TokenStartIndex;
            if (reader.TokenType == JsonTokenType.StartObject)
                objects.Add((line, JsonElement.ParseValue(ref reader)));
            else if (reader.TokenType is not (JsonTokenType.StartArray or JsonTokenType.EndArray))
                throw new BiqaException($"{path}, line {line}: each entry must be an object with a path and a score.");
        }
        return objects;
    }

    private static Sheet ToSheet(List<(int Line, JsonElement Value)> objects, string path)
    {
        if (objects is [var (line, only)] && only.EnumerateObject().Any(member => ImageNames.IsImage(member.Name)))
        {
            var pairs = only.EnumerateObject()
                .Select(each => new SheetRow(line, [Cell.FromText(each.Name), ToCell(each.Value)]));
            return new Sheet(path, [new SheetRow(line, [new("path"), new("score")]), .. pairs], ',');
        }

        var keys = objects.SelectMany(each => each.Value.EnumerateObject(), (_, member) => member.Name)
            .Distinct()
            .ToList();
        if (keys.Count is 0 or > MaxKeys)
            throw new BiqaException($"{path} holds no scores. It needs an object for each image, with path and score.");
        var rows = objects.Select(each => new SheetRow(
            each.Line,
            [.. keys.Select(key => each.Value.TryGetProperty(key, out var value) ? ToCell(value) : Cell.Empty)]));
        return new Sheet(path, [new SheetRow(objects[0].Line, [.. keys.Select(key => new Cell(key))]), .. rows], ',');
    }

    public static Cell ToCell(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Null => Cell.Empty,
        JsonValueKind.String => Cell.FromText(value.GetString()!),
        JsonValueKind.Number when value.TryGetDouble(out var number) => new Cell(value.GetRawText(), number),
        _ => new Cell(value.GetRawText()),
    };

    /// <summary>JSON under a comment or a code fence counts too, so that the message is about that line.</summary>
    [GeneratedRegex("""^(?>\s*(```|#|//).*\n)*\s*(\{\s*["}]|\[\s*[{\]])""")]
    private static partial Regex Opening();
}
