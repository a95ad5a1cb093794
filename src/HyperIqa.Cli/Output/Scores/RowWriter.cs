using System.Text;
using System.Text.Json.Nodes;
using HyperIqa.Data.Tables;
using static System.FormattableString;

namespace HyperIqa.Cli.Output.Scores;

/// <summary>
/// Writes each row whole as it comes, so that a reader sees it at once and a kill cuts one row at most.
/// </summary>
/// <param name="started">Whether the stream already holds the header and at least one row.</param>
internal sealed class RowWriter(Stream stream, RowLayout layout, bool started = false)
{
    private const int FaultsWidth = 20;

    private bool started = started;

    public static string Header(RowLayout layout) => layout.Format switch
    {
        RowFormat.Table => TableLine(layout, "score", name => name, "deviation", "path", ("faults", "width", "height")),
        RowFormat.Csv => string.Join(',', layout.Columns) + "\n",
        RowFormat.Tsv => string.Join('\t', layout.Columns) + "\n",
        RowFormat.Json => "[",
        _ => "",
    };

    public void Write(Prediction row)
    {
        Send((!started ? Header(layout) : layout.Format == RowFormat.Json ? "," : "") + Line(row));
        started = true;
    }

    public void End() => Send((started ? "" : Header(layout)) + (layout.Format == RowFormat.Json ? "\n]\n" : ""));

    // The score comes first, since the longest path may not be known yet.
    private static string TableLine(
        RowLayout layout, string score, Func<string, string> otherScore, string deviation, string path,
        (string Faults, string Width, string Height)? more)
    {
        var others = string.Concat(layout.OtherScores.Select(name => $"{otherScore(name).PadLeft(name.Length)}  "));
        var start = layout.HasDeviations ? $"{score,8}  {others}{deviation,9}  " : $"{score,8}  {others}";
        return layout.HasFaults && more is var (faults, width, height)
            ? $"{start}{path.PadRight(layout.PathWidth)}  {faults,-FaultsWidth}  {width,5}  {height,6}\n"
            : $"{start}{path}\n";
    }

    private string Line(Prediction row) => layout.Format switch
    {
        RowFormat.Table => TableLine(row),
        RowFormat.Csv => DelimitedLine(row, ','),
        RowFormat.Tsv => DelimitedLine(row, '\t'),
        RowFormat.Json => $"\n  {Json(row)}",
        RowFormat.Jsonl => $"{Json(row)}\n",
        _ => PathLine(row.Path),
    };

    private string TableLine(Prediction row)
    {
        string Other(string name) =>
            row.OtherScores.GetValueOrDefault(name) is { } score ? Invariant($"{score:0.0000}") : "-";

        var path = Messages.Printable(row.Path);
        if (row.Error is not null)
            return TableLine(layout, "error", Other, "", $"{path}\t{Messages.Printable(row.Error)}", more: null);
        var faults = row.Faults.Count == 0 ? "-" : Messages.Printable(string.Join(',', row.Faults));
        var more = row is { IsExplained: true, Size: { } known } ? (faults, $"{known.Width}", $"{known.Height}") : ("-", "-", "-");
        return TableLine(
            layout, Invariant($"{row.Score:0.0000}"), Other, Invariant($"{row.Deviation:0.0000}"), path, more);
    }

    private string DelimitedLine(Prediction row, char separator)
    {
        string Text(string text) => separator == ',' ? CsvCells.Text(text) : CsvCells.TsvText(text);

        List<string> cells = [Text(row.Path), Invariant($"{row.Score:0.######}"), Text(row.Error ?? "")];
        if (layout.HasDeviations)
            cells.Add(Invariant($"{row.Deviation:0.######}"));
        if (layout.HasFaults)
        {
            cells.Add(Text(string.Join(' ', row.Faults)));
            cells.AddRange($"{row.Size?.Width}", $"{row.Size?.Height}");
        }
        foreach (var name in layout.OtherScores)
            cells.Add(Invariant($"{row.OtherScores.GetValueOrDefault(name):0.######}"));
        return string.Join(separator, cells) + "\n";
    }

    private string Json(Prediction row)
    {
        if (row.Error is not null)
            return Table.Json(new JsonObject { ["path"] = row.Path, ["error"] = row.Error });
        var json = new JsonObject { ["path"] = row.Path, ["score"] = row.Score };
        foreach (var name in layout.OtherScores)
            json[name] = row.OtherScores.GetValueOrDefault(name);
        if (row.Deviation is not null)
            json["deviation"] = row.Deviation;
        if (layout.HasFaults && row is { IsExplained: true, Size: { } known })
        {
            json["faults"] = new JsonArray([.. row.Faults.Select(name => (JsonNode)name)]);
            json["width"] = known.Width;
            json["height"] = known.Height;
        }
        return Table.Json(json);
    }

    // The next program would take "-r.jpg" for an option, and a name with a line break for two other files.
    private string PathLine(string path)
    {
        var safe = path.StartsWith('-') ? $".{Path.DirectorySeparatorChar}{path}" : path;
        return layout.EndsWithNul ? $"{safe}\0" : $"{Messages.Printable(safe)}\n";
    }

    private void Send(string text) => stream.Write(Encoding.UTF8.GetBytes(text));
}
