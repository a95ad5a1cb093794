using System.Text;
using CsvHelper;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Output.Scores;

/// <summary>Reads CSV and TSV, also after a spreadsheet has changed the separator, quoting or column order.</summary>
internal sealed class DelimitedRowReader(string path, RowFormat format, IReadOnlyList<string> otherScores)
    : RowReader(path, format, otherScores)
{
    private readonly RowLayout[] layouts = RowLayout.AllOf(format, otherScores);

    public override string AsRead(string image) =>
        image is ['\'', '=' or '+' or '-' or '@' or '\t' or '\r', ..] ? image[1..] : image;

    protected override List<Prediction> Read(string text)
    {
        var rows = new List<Prediction>();
        if (layouts.Any(layout => RowWriter.Header(layout).StartsWith(text, StringComparison.Ordinal)))
            return rows;
        var separator = text.FirstOrDefault(character => character is ',' or ';' or '\t', ',');
        List<string>? header = null;
        foreach (var (line, cells, state) in Records(Encoding.UTF8.GetBytes(text), separator))
        {
            if (cells.TrueForAll(string.IsNullOrWhiteSpace) && state != RecordState.Malformed)
                continue;
            if (state == RecordState.Whole && AsHeader(cells) is { } names)
            {
                header = names;
                Headers.Add(rows.Count);
            }
            else if (header is null)
            {
                throw Refuse(line, $"the columns are not {string.Join(',', layouts[0].Columns)}");
            }
            else if (state != RecordState.CutShort)
            {
                rows.Add((state == RecordState.Whole ? ToRow(header, cells, separator) : null) ?? throw NotARow(line));
            }
        }
        return rows;
    }

    private static IEnumerable<(long Line, List<string> Cells, RecordState State)> Records(byte[] text, char separator)
    {
        CsvMalformedReason? malformed = null;
        var options = new CsvReaderOptions
        {
            Separator = separator,
            HasHeader = false,
            TrackLineNumbers = true,
            TrimWhitespace = true,
            WhitespaceCharacters = " ",
            OnMalformedRecord = record => malformed = record.Reason,
        };
        using var reader = CsvReader.Create(text, options);
        while (reader.Read())
        {
            var isLast = malformed == CsvMalformedReason.UnterminatedQuote
                || reader.ByteOffset + reader.RawRecord.Length == text.Length;
            var state = isLast && reader.RawRecord.Length <= MaxRowLength ? RecordState.CutShort
                : isLast || malformed is not null ? RecordState.Malformed
                : RecordState.Whole;
            malformed = null;
            yield return (reader.LineNumber, Cells(reader), state);
        }
    }

    // Spaces may stand around quotation marks, but those around a plain cell can be part of a file's name.
    private static List<string> Cells(CsvReader reader)
    {
        var cells = new List<string>(reader.FieldCount);
        for (var column = 0; column < reader.FieldCount; column++)
        {
            var raw = reader.GetRawSpan(column);
            cells.Add(raw.Contains((byte)'"') ? reader.GetString(column) : Encoding.UTF8.GetString(raw));
        }
        return cells;
    }

    private List<string>? AsHeader(List<string> cells)
    {
        if (!cells.Exists(cell => cell.Contains("path", StringComparison.OrdinalIgnoreCase)))
            return null;
        var names = cells.ConvertAll(Wording.Key);
        var sorted = names.Where(name => name != "").Order().ToList();
        return layouts.Any(layout => layout.Columns.Select(Wording.Key).Order().SequenceEqual(sorted)) ? names : null;
    }

    private Prediction? ToRow(List<string> header, List<string> cells, char separator)
    {
        if (cells.Count != header.Count || header.Zip(cells).Any(pair => pair is ("", not "")))
            return null;

        string Cell(string name) => cells.ElementAtOrDefault(header.IndexOf(Wording.Key(name))) ?? "";
        bool IsDecimal(string name) => name is "score" or "deviation" || OtherScores.Contains(name);
        return ToRow(
            AsRead(Cell("path")),
            name => (separator != ',' && IsDecimal(name) ? Cell(name).Replace(',', '.') : Cell(name)).Trim());
    }

    private enum RecordState
    {
        Whole,

        /// <summary>The file ends before the record does.</summary>
        CutShort,
        Malformed,
    }
}
