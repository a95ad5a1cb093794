using System.Text.RegularExpressions;

namespace HyperIqa.Cli.Output.Scores;

/// <summary>Reads the aligned table, in which only the path and the error may hold spaces.</summary>
internal sealed partial class TableRowReader(string path, IReadOnlyList<string> otherScores)
    : RowReader(path, RowFormat.Table, otherScores)
{
    private readonly Dictionary<string, RowLayout> layouts =
        RowLayout.AllOf(RowFormat.Table, otherScores).ToDictionary(layout => Words(RowWriter.Header(layout)));

    /// <summary>Whether a file starts as a table, whatever its ending.</summary>
    public static bool IsHeader(string line) => WithColumnsOf(line, path: "").LayoutOf(line) is not null;

    /// <summary>A reader for a table of whichever models this header names.</summary>
    public static TableRowReader WithColumnsOf(string header, string path) => new(
        path,
        [.. header.Split(' ').Where(word => word.StartsWith(RowLayout.OtherScorePrefix, StringComparison.Ordinal))
            .Distinct()]);

    // Spaces at the end of a path cannot be told from padding.
    public override string AsRead(string image) => Messages.Printable(image).TrimEnd(' ');

    protected override List<Prediction> Read(string text)
    {
        var rows = new List<Prediction>();
        var lines = text.Replace("\r\n", "\n").Split('\n');
        if (lines is [var torn] && layouts.Keys.Any(header => header.StartsWith(Words(torn), StringComparison.Ordinal)))
            return rows;
        var layout = LayoutOf(lines[0]) ?? throw Refuse(
            1, $"the header is not \"{string.Join("  ", ["score", .. OtherScores, "path"])}\"");
        foreach (var (index, line) in lines.SkipLast(1).Index())
        {
            if (LayoutOf(line) is { } next)
            {
                layout = next;
                Headers.Add(rows.Count);
            }
            else if (!string.IsNullOrWhiteSpace(line))
            {
                rows.Add(ToRow(line, layout) ?? throw NotARow(index + 1));
            }
        }
        return rows;
    }

    private RowLayout? LayoutOf(string line) =>
        line.AsSpan().TrimStart().StartsWith("score") ? layouts.GetValueOrDefault(Words(line)) : null;

    private static string Words(string line) =>
        string.Join(' ', line.Split(' ', StringSplitOptions.RemoveEmptyEntries)).Trim();

    private Prediction? ToRow(string line, RowLayout layout)
    {
        // The other models' cells follow the first, and the rest is a row of one model.
        var others = new Dictionary<string, string>();
        foreach (var name in OtherScores)
        {
            if (SecondCell().Match(line).Groups["cell"] is not { Success: true } cell)
                return null;
            others[name] = cell.Value.Trim() is not "-" and var text ? text : "";
            line = line.Remove(cell.Index, cell.Length);
        }
        var more = layout.HasFaults && !line.Contains('\t') ? FaultColumns().Match(line) : null;
        if (more is { Success: false })
            return null;
        var cells = (layout.HasDeviations ? RowWithDeviation() : Row()).Match(more is null ? line : line[..more.Index]);
        return ToRow(
            cells.Groups["path"].Value.TrimEnd(' '),
            name => others.GetValueOrDefault(name)
                ?? (name is "faults" or "width" or "height" ? more : cells)?.Groups[name].Value ?? "");
    }

    [GeneratedRegex("^ *[^ ]+(?<cell> +[-0-9.]+)  ")]
    private static partial Regex SecondCell();

    [GeneratedRegex(@"^ *(error  (?<path>[^\t]*)\t(?<error>.+)|(?<score>[-0-9.]+)  (?<path>.+))$")]
    private static partial Regex Row();

    [GeneratedRegex(
        @"^ *(error {13}(?<path>[^\t]*)\t(?<error>.+)"
        + @"|(?<score>[-0-9.]+)( {11}| {2,5}(?<deviation>[0-9.]+))  (?<path>.+))$")]
    private static partial Regex RowWithDeviation();

    [GeneratedRegex(
        @"  (- +- +-|(?<faults>[-a-z,]+) +(?<width>[0-9]+) +(?<height>[0-9]+))\z", RegexOptions.RightToLeft)]
    private static partial Regex FaultColumns();
}
