using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using HyperIqa.Cli.Output;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Predicting;

/// <summary>
/// Reads back what <see cref="RowWriter"/> wrote, less a last row that a kill cut short. Anything else is refused,
/// because the file is about to be written again.
/// </summary>
internal sealed partial class RowReader(string path, OutputFormat format)
{
    private const int MaxRowLength = 1 << 14;

    public List<Prediction> Read(byte[] bytes)
    {
        // After a power cut, a file can end in zeros.
        var text = Decode(bytes).TrimEnd('\0', '\x1a');
        return format switch
        {
            OutputFormat.Table => ReadTable(text),
            OutputFormat.Csv => ReadCsv(text),
            _ => ReadJson(Encoding.UTF8.GetBytes(text)),
        };
    }

    /// <summary>What is left of a path once it has been written in this format and read again.</summary>
    public string AsRead(string image) => format switch
    {
        OutputFormat.Table => Messages.Printable(image),
        OutputFormat.Csv when image is ['\'', '=' or '+' or '-' or '@' or '\t' or '\r', ..] => image[1..],
        _ => image,
    };

    private string Decode(byte[] bytes)
    {
        if (bytes is not ([0xFF, 0xFE, ..] or [0xFE, 0xFF, ..]))
        {
            // The cut may have gone through a character.
            var status = Utf8.ToUtf16(bytes, new char[bytes.Length], out var valid, out _, false, isFinalBlock: false);
            if (status == OperationStatus.InvalidData && bytes.AsSpan(valid).ContainsAny("\r\n"u8))
                throw Refuse(1 + bytes.AsSpan(0, valid).Count((byte)'\n'), "the text is not UTF-8");
        }
        using var reader = new StreamReader(new MemoryStream(bytes));
        return reader.ReadToEnd();
    }

    private List<Prediction> ReadTable(string text)
    {
        var rows = new List<Prediction>();
        var lines = text.Replace("\r\n", "\n").Split('\n');
        string[] headers = [RowWriter.TableHeader, RowWriter.TableDeviationHeader];
        if (!IsHeader(lines[0]) && !headers.Any(header => header.StartsWith(text, StringComparison.Ordinal)))
            throw Refuse(1, "the header is not \"score  path\"");
        var shape = TableRow();
        foreach (var (index, line) in lines.SkipLast(1).Index())
        {
            if (IsHeader(line))
                shape = line.Trim() == RowWriter.TableHeader.Trim() ? TableRow() : TableDeviationRow();
            if (string.IsNullOrWhiteSpace(line) || IsHeader(line))
                continue;
            var cells = shape.Match(line).Groups;
            var row = ToRow(cells["path"].Value, cells["score"].Value, cells["error"].Value, cells["deviation"].Value);
            rows.Add(row ?? throw NotARow(index + 1));
        }
        return rows;

        bool IsHeader(string line) => headers.Any(header => header.Trim() == line.Trim());
    }

    // A spreadsheet may have saved the file since, with its own separator, quotation marks and order of columns.
    private List<Prediction> ReadCsv(string text)
    {
        var rows = new List<Prediction>();
        if (RowWriter.CsvDeviationHeader.StartsWith(text, StringComparison.Ordinal))
            return rows;
        var separator = text.FirstOrDefault(character => character is ',' or ';' or '\t', ',');
        var cell = $"""(?<cell>(?> *("[^"]*")+ *|[^"{separator}\r\n]*))""";
        var record = new Regex($@"\G{cell}({separator}{cell})*[\r\n]");

        List<string>? header = null;
        var at = 0;
        int Line() => 1 + text.AsSpan(0, at).Count('\n');
        for (; record.Match(text, at) is { Success: true } match; at += match.Length)
        {
            var cells = match.Groups["cell"].Captures.Select(capture => Unquoted(capture.Value)).ToList();
            var names = cells.ConvertAll(Wording.Key);
            if (cells.All(string.IsNullOrWhiteSpace))
                continue;

            // Files that were joined with cat have the header more than once.
            if (names.Where(name => name != "").Order().ToArray()
                is ["error", "path", "score"] or ["deviation", "error", "path", "score"])
            {
                header = names;
                continue;
            }
            if (header is null)
                break;
            if (cells.Count != header.Count || header.Zip(cells).Any(pair => pair is ("", not "")))
                throw NotARow(Line());
            string Cell(string name) => cells.ElementAtOrDefault(header.IndexOf(name)) ?? "";
            string Number(string name) => (separator == ',' ? Cell(name) : Cell(name).Replace(',', '.')).Trim();
            var row = ToRow(AsRead(Cell("path")), Number("score"), Cell("error").Trim(), Number("deviation"));
            rows.Add(row ?? throw NotARow(Line()));
        }

        if (header is null && !text.AsSpan(at).IsWhiteSpace())
            throw Refuse(Line(), $"the columns are not {RowWriter.CsvHeader}");
        return text.Length - at <= MaxRowLength && TornCsvRow().IsMatch(text, at) ? rows : throw NotARow(Line());

        static string Unquoted(string value) =>
            value.Trim(' ') is ['"', .. var inside, '"'] ? inside.Replace("\"\"", "\"") : value;
    }

    private static Prediction? ToRow(string image, string score, string error, string deviation)
    {
        static double? Parse(string text) =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && double.IsFinite(number) ? number : null;

        if (score == "")
            return error == "" || deviation != "" ? null : new Prediction(image, null, error);
        return error == "" && Parse(score) is { } value && (deviation == "" || Parse(deviation) is not null)
            ? new Prediction(image, value, Deviation: Parse(deviation))
            : null;
    }

    private List<Prediction> ReadJson(byte[] json)
    {
        var rows = new List<Prediction>();
        var options = new JsonReaderOptions { AllowMultipleValues = true };
        var reader = new Utf8JsonReader(json, isFinalBlock: false, new JsonReaderState(options));
        var rowDepth = format == OutputFormat.Json ? 1 : 0;
        int LineAt(long offset) => 1 + json.AsSpan(0, (int)offset).Count((byte)'\n');

        if (json.AsSpan().TrimStart(" \t\r\n"u8) is [var first, ..] && first != (rowDepth == 1 ? '[' : '{'))
            throw NotARow(1);
        try
        {
            while (reader.Read())
            {
                if (reader.CurrentDepth < rowDepth
                    && reader.TokenType is JsonTokenType.StartArray or JsonTokenType.EndArray)
                    continue;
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
            throw NotARow(
                error is JsonException { LineNumber: { } line } ? (int)line + 1 : LineAt(reader.BytesConsumed));
        }
        return rows;
    }

    // A key of someone else's would be lost in the rewriting, so a row has just ours.
    private static Prediction? ToRow(JsonElement row)
    {
        var deviation = row.TryGetProperty("deviation", out var given) ? given.GetRawText() : "";
        if (row.GetPropertyCount() != (deviation == "" ? 2 : 3) || !row.TryGetProperty("path", out var name)
            || name.GetString() is not { } image)
            return null;
        if (row.TryGetProperty("score", out var score))
            return ToRow(image, score.GetRawText(), "", deviation);
        return deviation == "" && row.TryGetProperty("error", out var error) && error.GetString() is { } cause
            ? new Prediction(image, null, cause)
            : null;
    }

    private BiqaException NotARow(int line) => Refuse(line, "this is not a path with a score or an error");

    private BiqaException Refuse(int line, string cause) => new(
        $"{path}, line {line}: {cause}, as predict --format {format.ToString().ToLowerInvariant()} writes it. "
        + "Check --format, mend the line, or name another --output. The file is unchanged.");

    [GeneratedRegex(@"^ *(error  (?<path>[^\t]*)\t(?<error>.+)|(?<score>[-0-9.]+)  (?<path>.+))$")]
    private static partial Regex TableRow();

    [GeneratedRegex(
        @"^ *(error {13}(?<path>[^\t]*)\t(?<error>.+)"
        + @"|(?<score>[-0-9.]+)( {11}| {2,5}(?<deviation>[0-9.]+))  (?<path>.+))$")]
    private static partial Regex TableDeviationRow();

    // No line break outside quotation marks.
    [GeneratedRegex("""\G(?>[^"\r\n]+|"[^"]*")*("[^"]*)?\z""")]
    private static partial Regex TornCsvRow();
}
