using System.Globalization;
using System.Text;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Data.Images;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Predict;

/// <summary>
/// The rows of a baseline. It is only read, so it may have been through a spreadsheet and gained a title or
/// columns of notes, which a file for <c>--resume</c> may not.
/// </summary>
/// <param name="Rows">A width or height that the file lacks is 0.</param>
/// <param name="HasFaults">Whether it was made with <c>--explain</c>.</param>
internal sealed record BaselineFile(List<Prediction> Rows, bool HasFaults, IReadOnlyList<string> Notes)
{
    public const string Remedy = "Make the baseline again with biqa predict --output.";

    public static BaselineFile Read(string path)
    {
        var bytes = TableFile.Read(path);
        using var start = new StreamReader(new MemoryStream(bytes, 0, Math.Min(bytes.Length, 1024)));
        var head = start.ReadToEnd();
        if (bytes.Length < 64 && string.Concat(head.Where(each => !char.IsWhiteSpace(each))) is "" or "[]")
            return new BaselineFile([], HasFaults: true, []);
        return TableRowReader.IsHeader(head.Split('\r', '\n')[0])
            ? FromAlignedTable(bytes, path)
            : FromSheet(JsonSheet.TryParse(bytes, path) ?? Sheet.Parse(bytes, path), bytes);
    }

    private static BaselineFile FromAlignedTable(byte[] bytes, string path)
    {
        // An editor may have dropped the last line break, without which the reader would drop the last row.
        var text = TableFile.Decode(bytes, path, notes: []).ReplaceLineEndings("\n");
        var lines = string.Concat(text.Split('\n').Select(line => line.TrimEnd() + "\n"));
        var reader = TableRowReader.WithColumnsOf(lines[..lines.IndexOf('\n')], path);
        reader.Remedy = Remedy;
        var rows = reader.Read(Encoding.UTF8.GetBytes(lines));
        if (!text.EndsWith('\n') && rows is [.., { Error: null } last]
            && !ImageFormats.HasImageEnding(last.Path) && !File.Exists(last.Path))
        {
            throw new BiqaException($"{path}: the last row is cut short. {Remedy}");
        }
        return new BaselineFile(rows, rows.TrueForAll(row => row.Error is not null || row.Explanation is not null), []);
    }

    private static BaselineFile FromSheet(Sheet sheet, byte[] bytes)
    {
        var header = sheet.Rows.FirstOrDefault(row => IsHeader(Names(row))) ?? throw NoHeader(sheet);
        var names = Names(header);
        int Column(string name) => names.IndexOf(name) == names.LastIndexOf(name)
            ? names.IndexOf(name)
            : throw new BiqaException($"{sheet.Where(header)}: two columns are called {name}. Keep one of them.");
        var (path, score, error, faults) = (Column("path"), Column("score"), Column("error"), Column("faults"));
        var (width, height) = (Column("width"), Column("height"));
        Cell At(SheetRow row, int column) => column < 0 ? Cell.Empty : row[column];
        int Side(SheetRow row, int column) => int.TryParse(At(row, column).Text, out var side) ? side : 0;

        // A kill can leave "a.jpg,7" of "a.jpg,71.5,".
        var last = sheet.Rows[^1];
        if (sheet.Separator is not null && bytes[^1] is not (10 or 13 or 0) && last.Cells.Count < header.Cells.Count)
            throw new BiqaException($"{sheet.Where(last)}: the row is cut short. {Remedy}");

        // Files that were joined have the header more than once.
        var body = sheet.Rows.SkipWhile(row => !ReferenceEquals(row, header))
            .Where(row => row[path] != header[path] || At(row, score) != At(header, score))
            .ToList();
        // Telling decimal commas from grouped thousands takes time, which a file with no comma is spared.
        var numbers = new Lazy<NumberColumn>(
            () => new NumberColumn(body.Select(row => At(row, score)), sheet.Separator));
        var isPlain = !body.Exists(row => At(row, score).Text.Contains(','));
        var rows = new List<Prediction>(body.Count);
        var faultLists = new Dictionary<string, string[]>();
        foreach (var row in body)
        {
            var cell = At(row, score);
            if (row.Fault is null && cell.IsEmpty && !At(row, error).IsEmpty)
            {
                rows.Add(new Prediction(row[path].Unguarded, null, row[error].Text));
                continue;
            }
            var value = 0.0;
            var cause = row.Fault
                ?? (row[path].IsEmpty ? "the row has no path"
                : row.Cells.Count > names.Count && row.Cells.Skip(names.Count).Any(each => !each.IsEmpty)
                    ? "the row has more cells than the header"
                : isPlain && IsPlainNumber(cell, out value) ? null
                : numbers.Value.Read(cell, out value) is { } wrong ? $"the score {wrong}" : null);
            if (cause is not null)
                throw new BiqaException($"{sheet.Where(row)}: {cause}. Mend the row, or make the baseline again.");
            var listed = At(row, faults).Text;
            if (!faultLists.TryGetValue(listed, out var faultList))
                faultLists[listed] = faultList = Explanation.SplitFaults(listed.ToLowerInvariant());
            var explanation = new Explanation(faultList, Side(row, width), Side(row, height));
            rows.Add(new Prediction(row[path].Unguarded, value) { Explanation = explanation });
        }
        return new BaselineFile(rows, faults >= 0 || rows.TrueForAll(row => row.Error is not null), sheet.Notes);
    }

    private static List<string> Names(SheetRow row) => [.. row.Cells.Select(cell => Wording.Key(cell.Text))];

    // JSON in which every image was unreadable has no key for a score.
    private static bool IsHeader(List<string> names) =>
        names.Contains("path") && (names.Contains("score") || names is ["path", "error"]);

    private static bool IsPlainNumber(Cell cell, out double value) =>
        double.TryParse(cell.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
        && double.IsFinite(value);

    private static BiqaException NoHeader(Sheet sheet) =>
        new(sheet.Rows[0][0].Text.StartsWith("path,score", StringComparison.Ordinal)
            ? $"{sheet.Path} has each row in one cell, as when a spreadsheet expects semicolons. {Remedy}"
            : $"{sheet.Path} has no columns called path and score, so it is not an output of biqa predict. {Remedy}");
}
