using System.Text.RegularExpressions;

namespace HyperIqa.Cli.Output.Scores;

/// <summary>Reads the aligned table, in which only the path and the error may hold spaces.</summary>
internal sealed partial class TableRowReader(string path) : RowReader(path, RowFormat.Table)
{
    private static readonly Dictionary<string, RowLayout> Layouts =
        RowLayout.AllOf(RowFormat.Table).ToDictionary(layout => Words(RowWriter.Header(layout)));

    /// <summary>Whether a file starts as a table, whatever its ending.</summary>
    public static bool IsHeader(string line) => LayoutOf(line) is not null;

    // Spaces at the end of a path cannot be told from padding.
    public override string AsRead(string image) => Messages.Printable(image).TrimEnd(' ');

    protected override List<Prediction> Read(string text)
    {
        var rows = new List<Prediction>();
        var lines = text.Replace("\r\n", "\n").Split('\n');
        if (lines is [var torn] && Layouts.Keys.Any(header => header.StartsWith(Words(torn), StringComparison.Ordinal)))
            return rows;
        var layout = LayoutOf(lines[0]) ?? throw Refuse(1, "the header is not \"score  path\"");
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

    private static RowLayout? LayoutOf(string line) =>
        line.AsSpan().TrimStart().StartsWith("score") ? Layouts.GetValueOrDefault(Words(line)) : null;

    private static string Words(string line) =>
        string.Join(' ', line.Split(' ', StringSplitOptions.RemoveEmptyEntries)).Trim();

    private static Prediction? ToRow(string line, RowLayout layout)
    {
        var more = layout.HasFaults && !line.Contains('\t') ? FaultColumns().Match(line) : null;
        if (more is { Success: false })
            return null;
        var cells = (layout.HasDeviations ? RowWithDeviation() : Row()).Match(more is null ? line : line[..more.Index]);
        return ToRow(
            cells.Groups["path"].Value.TrimEnd(' '),
            name => (name is "faults" or "width" or "height" ? more : cells)?.Groups[name].Value ?? "");
    }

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
