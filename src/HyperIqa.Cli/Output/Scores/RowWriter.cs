using System.Text;
using HyperIqa.Cli.Output.Pages;
using HyperIqa.Data.Tables;
using static System.FormattableString;

namespace HyperIqa.Cli.Output.Scores;

/// <summary>Writes each row whole as it comes, so that a reader sees it at once.</summary>
internal sealed class RowWriter(Stream stream, RowLayout layout)
{
    private const int FaultsWidth = 20, NumberWidth = 6;

    private bool started;

    public void Write(Verdict verdict)
    {
        Send((!started ? Header() : layout.Format == RowFormat.Json ? "," : "") + Line(verdict));
        started = true;
    }

    public void End() => Send((started ? "" : Header()) + (layout.Format == RowFormat.Json ? "\n]\n" : ""));

    private string Header() => layout.Format switch
    {
        RowFormat.Table => TableLine(
            name => name, "path", ("faults", "width", "height"), layout.HasDuplicates ? "duplicate_of" : null),
        RowFormat.Csv => string.Join(',', layout.Columns) + "\n",
        RowFormat.Tsv => string.Join('\t', layout.Columns) + "\n",
        RowFormat.Json => "[",
        _ => "",
    };

    private string Line(Verdict verdict) => layout.Format switch
    {
        RowFormat.Table => TableLine(verdict.Row),
        RowFormat.Csv => string.Join(',', Cells(verdict.Row, CsvCells.Text)) + "\n",
        RowFormat.Tsv => string.Join('\t', Cells(verdict.Row, CsvCells.TsvText)) + "\n",
        RowFormat.Json => $"\n  {Table.Json(RowJson.Of(verdict, layout))}",
        RowFormat.Jsonl => $"{Table.Json(RowJson.Of(verdict, layout))}\n",
        _ => PathLine(verdict.Row.Path),
    };

    private static double? Number(Prediction row, string column) => column switch
    {
        "score" => row.Score,
        "deviation" => row.Deviation,
        "width" => row.IsExplained ? row.Size?.Width : null,
        "height" => row.IsExplained ? row.Size?.Height : null,
        _ => row.Strengths.TryGetValue(column, out var strength) ? strength : row.OtherScores.GetValueOrDefault(column),
    };

    private IEnumerable<string> Cells(Prediction row, Func<string, string> quote) =>
        layout.Columns.Select(column => column switch
        {
            "path" => quote(row.Path),
            "error" => quote(row.Error ?? ""),
            "faults" => quote(string.Join(' ', row.Faults)),
            "duplicate_of" => quote(row.DuplicateOf ?? ""),
            _ => Invariant($"{Number(row, column):0.######}"),
        });

    private string TableLine(Prediction row)
    {
        string Cell(string column) => Number(row, column) is { } number ? Invariant($"{number:0.0000}")
            : column == "score" ? "error" : "-";
        string Side(string column) => Number(row, column) is { } pixels ? Invariant($"{pixels}") : "-";

        var faults = row.Faults.Count == 0 ? "-" : Messages.Printable(string.Join(',', row.Faults));
        return TableLine(
            Cell, Messages.Printable(row.Path), row.Error is null ? (faults, Side("width"), Side("height")) : null,
            row.Error ?? row.DuplicateOf);
    }

    // The numbers come first, since the longest path may not be known yet.
    private string TableLine(
        Func<string, string> number, string path, (string Faults, string Width, string Height)? more, string? last)
    {
        string[] others = [.. layout.OtherScores, .. layout.HasDeviations ? ["deviation"] : Array.Empty<string>()];
        var numbers = others.Concat(layout.Strengths)
            .Select(column => $"{number(column).PadLeft(Math.Max(column.Length, NumberWidth))}  ");
        var rest = layout.HasFaults && more is var (faults, width, height)
            ? $"{path.PadRight(layout.PathWidth)}  {faults,-FaultsWidth}  {width,5}  {height,6}"
            : path;
        return $"{number("score"),8}  {string.Concat(numbers)}{rest}"
            + (last is null ? "\n" : $"\t{Messages.Printable(last)}\n");
    }

    // The next program would take "-r.jpg" for an option, and a name with a line break for two other files.
    private string PathLine(string path)
    {
        var safe = path.StartsWith('-') ? $".{Path.DirectorySeparatorChar}{path}" : path;
        return layout.EndsWithNul ? $"{safe}\0" : $"{Messages.Printable(safe)}\n";
    }

    private void Send(string text) => stream.Write(Encoding.UTF8.GetBytes(text));
}
