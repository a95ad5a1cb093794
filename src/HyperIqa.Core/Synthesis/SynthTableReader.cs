using HyperIqa.Data.Tables;

namespace HyperIqa.Core.Synthesis;

/// <summary>One of a set's own tables, which may have been sorted or saved again by a spreadsheet.</summary>
internal sealed class SynthTableReader
{
    private const string Remedy = "Fix it, or run the set's biqa synth command with --resume to write the table again.";

    private readonly Sheet sheet;
    private readonly Dictionary<string, int> columns;
    private readonly Dictionary<string, NumberColumn> numbers = [];

    public SynthTableReader(string path, IReadOnlyList<string> names)
    {
        sheet = Sheet.Read(path);
        var (start, header) = sheet.Rows.Take(100).Index().MaxBy(row => Keys(row.Item).Intersect(names).Count());
        var keys = Keys(header);
        if (names.FirstOrDefault(name => keys.Count(key => key == name) != 1) is { } unclear)
            throw Fault(header, $"there must be one column named \"{unclear}\"");
        columns = names.ToDictionary(name => name, name => keys.IndexOf(name));
        Rows = [.. sheet.Rows.Skip(start + 1).Where(row => !row[0].Text.StartsWith('#'))];
        foreach (var row in Rows)
        {
            if (row.Fault is not null || row.Cells.Skip(keys.Count).Any(cell => !cell.IsEmpty))
                throw Fault(row, row.Fault ?? $"there are {row.Cells.Count} cells where the table has {keys.Count}");
        }
    }

    public IReadOnlyList<SheetRow> Rows { get; }

    public string Text(SheetRow row, string column) => row[columns[column]].Text;

    public string ImageName(SheetRow row, string column) =>
        ImageNames.Clean(row[columns[column]]) is { Length: > 0 } name
            ? name
            : throw Fault(row, $"the cell under \"{column}\" is empty");

    public double Number(SheetRow row, string column)
    {
        var at = columns[column];
        if (!numbers.TryGetValue(column, out var reader))
            numbers[column] = reader = new NumberColumn(Rows.Select(each => each[at]), sheet.Separator);
        return reader.Read(row[at], out var value) is { } fault ? throw Fault(row, $"the {column} {fault}") : value;
    }

    public BiqaException Fault(SheetRow row, string cause) => new($"{sheet.Where(row)}: {cause}. {Remedy}");

    private static List<string> Keys(SheetRow row) => [.. row.Cells.Select(cell => Wording.Key(cell.Text))];
}
