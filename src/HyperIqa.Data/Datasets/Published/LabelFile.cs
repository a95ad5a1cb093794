using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Datasets.Published;

/// <summary>A published set's label file while it is read, with what the readers have in common.</summary>
internal sealed class LabelFile(string path, bool skipBadRows)
{
    private readonly FileFinder finder = new();
    private readonly HashSet<string> names = new(StringComparer.OrdinalIgnoreCase);

    public string Path => path;

    public string Folder => System.IO.Path.GetDirectoryName(path)!;

    public List<string> Notes { get; } = [];

    public int Skipped { get; private set; }

    /// <summary>For a reference, the other files that are copies of it.</summary>
    public List<(string Reference, string Copy)> ReferenceCopies { get; } = [];

    /// <summary>Whether a text file has a header with all these columns.</summary>
    public static bool HasColumns(string path, params string[] columns)
    {
        try
        {
            return Sheet.Read(path).Rows.Take(10).Any(row => columns.All(column => Column(row, column) >= 0));
        }
        catch (BiqaException)
        {
            return false;
        }
    }

    public bool HasExtension(string extension) => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    public bool IsNamed(string name) =>
        System.IO.Path.GetFileName(path).Equals(name, StringComparison.OrdinalIgnoreCase);

    public string? Beside(string name) => finder.Find(Folder, name);

    public string RequireBeside(string name) =>
        Beside(name) ?? throw new BiqaException($"{name} should be beside {path}. Unpack the whole download.");

    /// <summary>Turns each row under a header into an image, or into null for a row that does not count.</summary>
    public List<RatedImage> ReadColumns(Sheet sheet, string[] columns, Func<LabelRow, RatedImage?> read)
    {
        var header = sheet.Rows.Take(100).FirstOrDefault(row => columns.All(column => Column(row, column) >= 0))
            ?? throw new BiqaException(
                $"{sheet.Path} has no header with the columns {string.Join(", ", columns)}. Use the publisher's file.");
        var rows = sheet.Rows.Where(row => row.Line > header.Line).ToList();
        var width = sheet.Separator is null ? int.MaxValue : header.Cells.Count;
        return ReadRows(sheet, rows, [.. columns.Select(column => Column(header, column))], width, read);
    }

    /// <summary>For a plain list: gives <paramref name="read"/> the name and then the score of each line.</summary>
    public List<RatedImage> ReadList(Func<LabelRow, RatedImage?> read)
    {
        var sheet = Sheet.Read(path);
        var table = new ScoredRows(
            sheet, ColumnRole.Image with { Flag = null }, ColumnRole.Mos with { Flag = null }, new ScoreLayout());
        Notes.AddRange(table.Notes.Except(sheet.Notes));
        int[] columns = [table.ImageColumn, table.ScoreColumn];
        return ReadRows(sheet, table.Rows, columns, columns.Max() + 1, read);
    }

    private static int Column(SheetRow header, string name) =>
        header.Cells.Select(cell => Wording.Key(cell.Text)).ToList().IndexOf(Wording.Key(name));

    private List<RatedImage> ReadRows(
        Sheet sheet, IReadOnlyList<SheetRow> rows, int[] columns, int width, Func<LabelRow, RatedImage?> read)
    {
        var numbers = columns
            .Select(at => new Lazy<NumberColumn>(() => new(rows.Select(row => row[at]), sheet.Separator)))
            .ToArray();
        var images = new List<RatedImage>();
        var bad = new BadRows(sheet);
        foreach (var row in rows)
        {
            var labels = new LabelRow([.. columns.Select(at => row[at])], numbers) { Fault = row.Fault };
            if (row.Cells.Skip(width).Any(cell => !cell.IsEmpty))
                labels.Fault ??= $"there are {row.Cells.Count} cells where the table has {width}";
            var image = read(labels);
            if (labels.Fault is null && image is not null && !names.Add(image.Name))
                labels.Fault = $"{Wording.Quote(image.Name)} is listed twice";
            if (labels.Fault is not null)
                bad.Add(row, labels.Fault);
            else if (image is not null)
                images.Add(image);
        }
        Notes.AddRange([.. sheet.Notes, .. bad.Settle(skipBadRows, images.Count)]);
        Skipped += bad.Count;
        return images;
    }
}

/// <summary>The cells of one row, in the order asked for. A cell that cannot be read sets the row's fault.</summary>
internal sealed class LabelRow(Cell[] cells, Lazy<NumberColumn>[] numbers)
{
    public string? Fault { get; set; }

    public bool IsBlank => cells.All(cell => cell.IsEmpty);

    public string Text(int column) => cells[column].Text;

    public double Number(int column, string what = "score")
    {
        if (numbers[column].Value.Read(cells[column], out var value) is { } fault)
            Fault ??= $"the {what} {fault}";
        return value;
    }

    public string Name(int column)
    {
        var name = ImageNames.Clean(cells[column]);
        if (!ImageNames.IsImage(name))
            Fault ??= $"{Wording.Quote(name)} is not the name of an image file";
        return name;
    }

    /// <summary>The image named in the first cell, with the score in the second.</summary>
    public RatedImage Image() => new(Name(0), Name(0), Number(1));

    public RatedImage? Reject(string fault)
    {
        Fault ??= fault;
        return null;
    }
}
