using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Output;

/// <summary>Prints results in each of the four formats. A row is a JSON object, and its keys are the columns.</summary>
internal static class Table
{
    private static readonly JsonSerializerOptions Compact =
        new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
    private static readonly JsonSerializerOptions Indented = new(Compact) { WriteIndented = true, NewLine = "\n" };

    /// <summary>One result. As a table it is a line for each key; nested values are for JSON alone.</summary>
    public static void Write(TextWriter output, OutputFormat format, JsonObject result)
    {
        if (format == OutputFormat.Json)
            output.WriteLine(Json(result, indented: true));
        else if (format == OutputFormat.Table)
            WriteAligned(output, [.. Columns([result]).Select(key => new[] { key, Cell(result[key]) })]);
        else
            Write(output, format, [result]);
    }

    public static void Write(TextWriter output, OutputFormat format, IReadOnlyList<JsonObject> rows)
    {
        var columns = Columns(rows);
        switch (format)
        {
            case OutputFormat.Json:
                output.WriteLine(Json(new JsonArray([.. rows.Select(row => row.DeepClone())]), indented: true));
                break;
            case OutputFormat.Jsonl:
                foreach (var row in rows)
                    output.WriteLine(Json(row));
                break;
            case OutputFormat.Csv:
                output.WriteLine(string.Join(',', columns.Select(CsvCells.Text)));
                foreach (var row in rows)
                    output.WriteLine(string.Join(',', columns.Select(key => CsvCell(row[key]))));
                break;
            default:
                WriteAligned(output, [columns, .. rows.Select(row => columns.Select(key => Cell(row[key])).ToArray())]);
                break;
        }
    }

    public static string Json(JsonNode node, bool indented = false) => node.ToJsonString(indented ? Indented : Compact);

    private static string[] Columns(IEnumerable<JsonObject> rows) =>
        [.. rows.SelectMany(row => row).Where(pair => pair.Value is null or JsonValue).Select(pair => pair.Key)
            .Distinct()];

    private static string CsvCell(JsonNode? value) =>
        value?.GetValueKind() == JsonValueKind.String ? CsvCells.Text((string)value!) : value?.ToJsonString() ?? "";

    private static string Cell(JsonNode? value) => value?.GetValueKind() switch
    {
        null => "",
        JsonValueKind.String => Messages.Printable(value.GetValue<string>()),
        JsonValueKind.Number when value.AsValue().TryGetValue(out double number) =>
            number.ToString("0.0000", CultureInfo.InvariantCulture),
        _ => value.ToJsonString(),
    };

    public static void WriteAligned(TextWriter output, string[][] lines)
    {
        var widths = lines.FirstOrDefault()?.Select((_, column) => lines.Max(line => line[column].Length)).ToArray();
        foreach (var line in lines)
            output.WriteLine(
                string.Join("  ", line.Select((cell, column) => cell.PadRight(widths![column]))).TrimEnd());
    }
}
