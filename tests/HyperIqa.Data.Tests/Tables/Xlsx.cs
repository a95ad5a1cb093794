using System.Globalization;
using System.IO.Compression;
using System.Security;
using System.Text;

namespace HyperIqa.Data.Tests.Tables;

/// <summary>Writes the least xlsx file that readers take. A null cell is left out.</summary>
internal static class Xlsx
{
    private const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static byte[] Of(params (string Name, object?[][] Rows)[] sheets)
    {
        var numbers = Enumerable.Range(0, sheets.Length).ToList();
        var listed = numbers.Select(at => $"<sheet name='{sheets[at].Name}' sheetId='{at + 1}' r:id='s{at}'/>");
        var related = numbers.Select(at =>
            $"<Relationship Id='s{at}' Type='{Relations}/worksheet' Target='worksheets/sheet{at}.xml'/>");
        return Zip(
        [
            ("xl/workbook.xml",
                $"<workbook {Main} xmlns:r='{Relations}'><sheets>{string.Concat(listed)}</sheets></workbook>"),
            ("xl/_rels/workbook.xml.rels",
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + $"{string.Concat(related)}</Relationships>"),
            .. numbers.Select(at => (
                $"xl/worksheets/sheet{at}.xml",
                $"<worksheet {Main}><sheetData>{string.Concat(sheets[at].Rows.Select(Row))}</sheetData></worksheet>")),
        ]);
    }

    private static byte[] Zip((string Name, string Text)[] entries)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in entries)
            {
                var entry = archive.CreateEntry(name, CompressionLevel.NoCompression);
                entry.LastWriteTime = new DateTimeOffset(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using var stream = entry.Open();
                stream.Write(Encoding.UTF8.GetBytes(text));
            }
        }
        return bytes.ToArray();
    }

    private static string Row(object?[] cells, int row) =>
        $"<row r='{row + 1}'>{string.Concat(cells.Select((value, at) => Cell(value, $"{(char)('A' + at)}{row + 1}")))}"
        + "</row>";

    private static string Cell(object? value, string place) => value switch
    {
        "#REF!" => $"<c r='{place}' t='e'><v>#REF!</v></c>",
        null => "",
        string text => $"<c r='{place}' t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>",
        _ => $"<c r='{place}'><v>{Convert.ToString(value, CultureInfo.InvariantCulture)}</v></c>",
    };
}
