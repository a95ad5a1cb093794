using System.Text.RegularExpressions;

namespace HyperIqa.Cli.Output;

/// <summary>A heading of two lines over several columns.</summary>
internal sealed record ColumnGroup(string Title, string Subtitle, int Columns);

/// <summary>A table for people to read, as aligned text, Markdown or LaTeX. Its text stays text in each.</summary>
/// <param name="TextColumns">How many columns come before those of numbers, which are not escaped.</param>
internal sealed record MarkupTable(string[] Header, int TextColumns, IReadOnlyList<string[]> Rows)
{
    /// <summary>None, or headings that cover all the columns of numbers.</summary>
    public IReadOnlyList<ColumnGroup> Groups { get; init; } = [];

    /// <summary>Short lines under the table.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>The first table, and each further one that has rows. The LaTeX needs no package.</summary>
    public static string Render(ResultFormat format, params MarkupTable[] tables) => string.Join(
        '\n',
        tables.Where((table, at) => at == 0 || table.Rows.Count > 0).Select(table => format switch
        {
            ResultFormat.Markdown => table.Markdown(),
            ResultFormat.Latex => table.Latex(),
            _ => table.Text(),
        }));

    private static string EscapeMarkdown(string text) =>
        Regex.Replace(Messages.Printable(text), @"[\\`*_\[\]<>|~&$]", @"\$0");

    private static string EscapeLatex(string text)
    {
        var escaped = string.Concat(Messages.Printable(text).Select(each => each switch
        {
            '#' or '$' or '%' or '&' or '_' or '{' or '}' => $"\\{each}",
            '\\' => @"\textbackslash{}",
            '~' => @"\textasciitilde{}",
            '^' => @"\textasciicircum{}",
            '<' => @"\textless{}",
            '>' => @"\textgreater{}",
            '|' => @"\textbar{}",
            '†' => @"\dag{}",
            '‡' => @"\ddag{}",
            // At the start of a row, the \\ before it would take these as its own.
            '[' or '*' => $"{{{each}}}",
            _ => $"{each}",
        }));

        // TeX would join two hyphens into a dash.
        return Regex.Replace(escaped, "-(?=-)", "-{}");
    }

    /// <summary>Marks take no width, so that the digits stay in line.</summary>
    private static string LatexNumber(string cell)
    {
        var number = cell.TrimEnd('†', '‡');
        var marks = cell[number.Length..].Replace("†", @"\dagger").Replace("‡", @"\ddagger");
        return (number == "" ? "" : $"${number.Replace("±", @"\pm").Replace(" [", @"\ [")}$")
            + (marks == "" ? "" : $@"\rlap{{$^{{{marks}}}$}}");
    }

    private string Text()
    {
        var lines = Rows.Prepend(Header).Select(cells => Array.ConvertAll(cells, Messages.Printable)).ToArray();
        if (Groups.Count > 0)
        {
            var widths = Header.Select((_, column) => lines.Max(line => line[column].Length)).ToArray();
            lines = [Headings(group => group.Title), Headings(group => group.Subtitle), .. lines.Select(Grouped)];

            string[] Grouped(string[] cells) =>
            [
                .. cells[..TextColumns],
                .. Groups.Select((group, at) => string.Join("  ", Enumerable.Range(FirstColumn(at), group.Columns)
                    .Select(column => cells[column].PadRight(widths[column])))),
            ];
        }
        using var text = new StringWriter { NewLine = "\n" };
        Table.WriteAligned(text, lines);
        return text + string.Concat(Notes.Select(note => $"{Messages.Printable(note)}\n"));

        string[] Headings(Func<ColumnGroup, string> line) =>
            [.. Enumerable.Repeat("", TextColumns), .. Groups.Select(group => Messages.Printable(line(group)))];
    }

    /// <summary>Markdown cannot span columns, so a group's heading goes in its first.</summary>
    private string Markdown()
    {
        string[] header = [.. Header];
        foreach (var (at, group) in Groups.Index())
            header[FirstColumn(at)] = $"{group.Title}, {group.Subtitle}: {header[FirstColumn(at)]}";
        var body = Rows.Select(
            cells => Line(cells.Select((cell, at) => at < TextColumns ? EscapeMarkdown(cell) : cell)));
        return Line(header.Select(EscapeMarkdown))
            + Line(header.Select((_, column) => column < TextColumns ? "---" : "---:"))
            + string.Concat(body)
            + string.Concat(Notes.Select(note => $"\n{EscapeMarkdown(note)}\n"));

        static string Line(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |\n";
    }

    private string Latex()
    {
        var alignment = new string('l', TextColumns).PadRight(Header.Length, 'r');
        var headings = Groups.Count == 0 ? "" : Headings(group => group.Title) + Headings(group => group.Subtitle);
        var body = Rows.Select(
            cells => Line(cells.Select((cell, at) => at < TextColumns ? EscapeLatex(cell) : LatexNumber(cell))));
        var notes = Notes.Select(note => Line([Spanning(Header.Length, 'l', $@"\footnotesize {EscapeLatex(note)}")]));
        return $"\\begin{{tabular}}{{{alignment}}}\n\\hline\n{headings}{Line(Header.Select(EscapeLatex))}\\hline\n"
            + $"{string.Concat(body)}\\hline\n{string.Concat(notes)}\\end{{tabular}}\n";

        string Headings(Func<ColumnGroup, string> line) => Line(Enumerable.Repeat("", TextColumns)
            .Concat(Groups.Select(group => Spanning(group.Columns, 'c', EscapeLatex(line(group))))));

        static string Spanning(int columns, char side, string text) =>
            $@"\multicolumn{{{columns}}}{{{side}}}{{{text}}}";

        static string Line(IEnumerable<string> cells) => $"{string.Join(" & ", cells)} \\\\\n";
    }

    private int FirstColumn(int group) => TextColumns + Groups.Take(group).Sum(earlier => earlier.Columns);
}
