using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace HyperIqa.Data.Tables;

/// <summary>Reads one sheet of an xls or xlsx file.</summary>
internal static class Workbook
{
    private const int MaxRows = 1 << 20;
    private const long MaxCells = 20_000_000;

    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static bool IsWorkbook(ReadOnlySpan<byte> bytes) => IsZip(bytes) || bytes is [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <param name="sheetName">Without it, the one visible sheet that holds a table.</param>
    public static Sheet Parse(byte[] bytes, string path, string? sheetName)
    {
        try
        {
            if (IsZip(bytes))
                CheckUnpackedSize(bytes, path);
            using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
            return sheetName is null ? OnlySheet(reader, path) : NamedSheet(reader, path, sheetName);
        }
        catch (Exception error) when (error is not BiqaException)
        {
            // The reader reports damage with whatever exception it happens to meet.
            throw new BiqaException(
                $"{path} cannot be read as an Excel workbook: it is damaged, locked with a password, or of another "
                + "kind. Save it again as xlsx or CSV.",
                error);
        }
    }

    private static bool IsZip(ReadOnlySpan<byte> bytes) => bytes is [0x50, 0x4B, 3, 4, ..];

    private static void CheckUnpackedSize(byte[] bytes, string path)
    {
        using var archive = new ZipArchive(new MemoryStream(bytes));
        var tables = archive.Entries.Where(entry => !entry.FullName.StartsWith("xl/media/", StringComparison.Ordinal));
        if (tables.Sum(entry => entry.Length) > TableFile.MaxBytes)
            throw TableFile.TooLarge(path);
    }

    private static Sheet NamedSheet(IExcelDataReader reader, string path, string wanted)
    {
        var names = new List<string>();
        do
        {
            if (string.Equals(reader.Name.Trim(), wanted, StringComparison.OrdinalIgnoreCase))
                return ReadSheet(reader, path);
            names.Add(Wording.Quote(reader.Name));
        }
        while (reader.NextResult());
        throw new BiqaException($"{path} has no sheet {Wording.Quote(wanted)}. It has {Wording.List(names, 10)}.");
    }

    private static Sheet OnlySheet(IExcelDataReader reader, string path)
    {
        var sheets = new List<(string Name, Sheet Sheet)>();
        do
        {
            if (reader.VisibleState is null or "visible" && ReadSheet(reader, path) is { Rows.Count: > 0 } sheet)
                sheets.Add((Wording.Quote(reader.Name), sheet));
        }
        while (reader.NextResult());
        if (sheets.Count < 2)
            return sheets.Count == 1 ? sheets[0].Sheet : new Sheet(path, [], null);

        var withImages = sheets.Where(each => each.Sheet.Rows.Any(row => row.Cells.Any(ImageNames.IsImage))).ToList();
        return withImages is [var (name, only)]
            ? only with { Notes = [$"{path}: only the sheet {name} names images, so the others are not read."] }
            : throw new BiqaException(
                $"{path} has the sheets {Wording.List(sheets.Select(each => each.Name), 10)}. "
                + "Choose one with --sheet, or save it as a file of its own.");
    }

    private static Sheet ReadSheet(IExcelDataReader reader, string path)
    {
        // The reader walks every row and column that a sheet claims to have, filled or not.
        if (reader.RowCount > MaxRows || (long)reader.RowCount * reader.FieldCount > MaxCells)
        {
            throw new BiqaException(
                $"{path}: the sheet {Wording.Quote(reader.Name)} claims {reader.RowCount} rows of {reader.FieldCount} "
                + $"cells, and the limits are {MaxRows} rows and {MaxCells} cells. Save the table as CSV.");
        }

        var rows = new List<SheetRow>();
        for (var line = 1; reader.Read(); line++)
        {
            var width = reader.FieldCount;
            while (width > 0 && reader.GetValue(width - 1) is null && reader.GetCellError(width - 1) is null)
                width--;
            var row = new SheetRow(line, [.. Enumerable.Range(0, width).Select(column => ReadCell(reader, column))]);
            if (row.Filled > 0)
                rows.Add(row);
        }
        return new Sheet(path, rows, null);
    }

    private static Cell ReadCell(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        null => Cell.Empty with { IsError = reader.GetCellError(column) is not null },
        double number => new Cell(number.ToString(CultureInfo.InvariantCulture), number),
        int number => new Cell(number.ToString(CultureInfo.InvariantCulture), number),
        DateTime date => new Cell(date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)),
        var other => Cell.FromText(Convert.ToString(other, CultureInfo.InvariantCulture) ?? ""),
    };
}
