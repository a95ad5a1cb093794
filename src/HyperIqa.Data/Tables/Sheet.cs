namespace HyperIqa.Data.Tables;

/// <param name="Number">Set where the file itself stores a number, as a workbook does.</param>
internal readonly record struct Cell(string Text, double? Number = null)
{
    public static Cell Empty { get; } = new("");

    /// <summary>The 5 of "4/5", once <see cref="OutOfScores"/> has read the cell.</summary>
    public int? OutOf { get; init; }

    /// <summary>Whether a workbook shows an error here, such as #REF!. The cell is then empty too.</summary>
    public bool IsError { get; init; }

    /// <summary>The text as the file has it, where <see cref="FromText"/> has changed it.</summary>
    public string? Original { get; init; }

    public bool IsEmpty => Text.Length == 0;

    /// <summary>Without the apostrophe that keeps a spreadsheet from taking "=a.jpg" for a formula.</summary>
    public string Unguarded => Text is ['\'', '=' or '+' or '-' or '@', ..] ? Text[1..] : Text;

    /// <summary>Without the spaces, visible or not, that copying and joining files leave around a value.</summary>
    public static Cell FromText(string text)
    {
        var trimmed = text.Trim().Trim('\uFEFF', '\u200B', '\u200E', '\u200F').Trim();
        var tidy = Accents.Join(trimmed.Replace('\0', '\uFFFD'));
        return new(tidy) { Original = tidy == text ? null : text };
    }
}

/// <param name="Line">The line, or the row of a workbook, counted from 1.</param>
internal sealed record SheetRow(int Line, IReadOnlyList<Cell> Cells)
{
    /// <summary>Why the line could not be cut into cells.</summary>
    public string? Fault { get; init; }

    public int Filled => Cells.Count(cell => !cell.IsEmpty);

    public Cell this[int column] => column < Cells.Count ? Cells[column] : Cell.Empty;
}

/// <summary>The rows of a text table or of one sheet of a workbook, less the empty ones.</summary>
/// <param name="Separator">What parts the cells of a text table; null for a workbook.</param>
internal sealed record Sheet(string Path, IReadOnlyList<SheetRow> Rows, char? Separator)
{
    /// <summary>What was assumed while reading, for the user to see.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Reads CSV, TSV, xls or xlsx. The first bytes decide, since tables are often misnamed.</summary>
    public static Sheet Read(string path, string? sheetName = null) => Parse(TableFile.Read(path), path, sheetName);

    public static Sheet Parse(byte[] bytes, string path, string? sheetName = null)
    {
        var isWorkbook = Workbook.IsWorkbook(bytes);
        if (!isWorkbook && sheetName is not null)
            throw new BiqaException($"{path} is not a workbook, so it has no sheet {Wording.Quote(sheetName)}.");
        var sheet = isWorkbook ? Workbook.Parse(bytes, path, sheetName) : DelimitedText.Parse(bytes, path);
        return sheet.Rows.Count > 0
            ? sheet
            : throw new BiqaException($"{path} is empty. It needs a row for each image, with its file and its score.");
    }

    public string Where(SheetRow row) => $"{Path}, {Place(row)}";

    public string Place(SheetRow row) => $"{(Separator is null ? "row" : "line")} {row.Line}";
}
