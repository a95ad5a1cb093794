using System.Text.RegularExpressions;
using CsvHelper;

namespace HyperIqa.Data.Tables;

/// <summary>Cuts text into cells, at whichever separator makes rows of a file name and a number or label.</summary>
internal static partial class DelimitedText
{
    private const int SampleRows = 200;

    // The first wins a tie: commas and spaces also occur inside cells.
    private static readonly char[] Separators = ['\t', ';', '|', ',', ' '];

    public static Sheet Parse(byte[] bytes, string path)
    {
        var notes = new List<string>();
        var text = TableFile.Decode(bytes, path, notes).Replace("\r\n", "\n").Replace('\r', '\n');
        var declared = SeparatorLine().Match(text);
        if (declared.Success)
            text = text[declared.Length..];
        var separator = declared.Success ? declared.Groups[1].Value[0] : Separators.MaxBy(each => Fit(text, each));
        return new Sheet(path, [.. Split(text, separator)], separator) { Notes = notes };
    }

    private static (int Complete, int Numbered, int Cut) Fit(string text, char separator)
    {
        var cut = Split(text, separator).Take(SampleRows).Where(row => row.Filled > 1).ToList();
        var numbered = cut.Where(row => row.Cells.Any(NumberColumn.IsNumber) || row.Cells.Any(OutOfScores.IsOne))
            .ToList();
        // In "keep,IMG 12 b.jpg", the 12 is no score.
        var labelled = cut.Where(row => row.Cells.Any(cell => LabelWords.IsLabel(cell.Text)));
        var complete = numbered.Union(labelled).Count(row => row.Cells.Any(ImageNames.IsImage));
        return (complete, Math.Max(numbered.Count, complete), cut.Count);
    }

    private static IEnumerable<SheetRow> Split(string text, char separator)
    {
        var badQuotes = new HashSet<long>();
        var options = new CsvReaderOptions
        {
            Separator = separator,
            HasHeader = false,
            TrackLineNumbers = true,
            TrimWhitespace = separator != ' ',
            OnMalformedRecord = record =>
            {
                // A quotation mark inside a plain cell, as in 5" print, is only text.
                if (record.Reason != CsvMalformedReason.StrayQuote)
                    badQuotes.Add(record.LineNumber);
            },
        };
        using var reader = CsvReader.FromText(text, options);
        while (reader.Read())
        {
            var fields = Enumerable.Range(0, reader.FieldCount).Select(column => reader.GetString(column)).ToList();
            var cells = fields.Select(Cell.FromText).Where(cell => separator != ' ' || !cell.IsEmpty).ToList();
            var fault = QuoteFault(fields, separator, badQuotes.Contains(reader.LineNumber));
            if (cells.Any(cell => !cell.IsEmpty))
                yield return new SheetRow((int)reader.LineNumber, cells) { Fault = fault };
        }
    }

    /// <summary>Two stray quotation marks make valid CSV, in which the rows between them are one cell.</summary>
    private static string? QuoteFault(List<string> fields, char separator, bool isMalformed)
    {
        const string Fault = "a quotation mark has no partner";
        var laterRows = fields.Where(field => field.Contains('\n'))
            .SelectMany(field => field.Split('\n').Skip(1))
            .Count(line => line.Contains(separator) && line.Split(separator).Any(ImageNames.IsImage));
        if (laterRows > 0)
            return $"{Fault}, and takes {Wording.Count(laterRows, "later row")} with it";
        return isMalformed ? Fault : null;
    }

    /// <summary>Excel's way to declare the separator.</summary>
    [GeneratedRegex("""^"?sep=([,;|\t])"?(?=\n)""", RegexOptions.IgnoreCase)]
    private static partial Regex SeparatorLine();
}
