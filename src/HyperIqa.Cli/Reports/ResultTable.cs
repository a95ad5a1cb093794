using System.Text;
using System.Text.Json.Nodes;
using HyperIqa.Cli.Output;
using HyperIqa.Core.Experiments;
using HyperIqa.Evaluation;

namespace HyperIqa.Cli.Reports;

/// <summary>The table of a report: a row for each run and for each of its types, in each markup.</summary>
internal sealed class ResultTable(IEnumerable<ReportedRun> runs)
{
    private const int TextColumns = 4;

    private static readonly string[] Header =
        ["Run", "Data set", "Tested on", "Type", "Images", "SRCC", "KRCC", "PLCC", "RMSE"];

    private readonly Row[] rows = [.. runs.Where(run => run.Result is not null).SelectMany(Row.AllOf)];

    public bool IsEmpty => rows.Length == 0;

    public void Write(TextWriter output, OutputFormat format) =>
        Table.Write(output, format, [.. rows.Select(row => row.ToJson())]);

    public string Csv()
    {
        using var text = new StringWriter { NewLine = "\n" };
        Write(text, OutputFormat.Csv);
        return text.ToString();
    }

    public string Markdown() => string.Concat(
        rows.Select(row => row.Cells(EscapeMarkdown))
            .Prepend([.. Header.Select((_, column) => column < TextColumns ? "---" : "---:")])
            .Prepend(Header)
            .Select(cells => $"| {string.Join(" | ", cells)} |\n"));

    /// <summary>A <c>tabular</c> that needs no package.</summary>
    public string Latex()
    {
        var body = rows.Select(row => row.Cells(EscapeLatex))
            .Select(cells => cells.Select((cell, column) => column < TextColumns ? cell : AsMath(cell)));
        return $"\\begin{{tabular}}{{llllrrrrr}}\n\\hline\n{Line(Header)}\\hline\n"
            + string.Concat(body.Select(Line)) + "\\hline\n\\end{tabular}\n";

        static string Line(IEnumerable<string> cells) => $"{string.Join(" & ", cells)} \\\\\n";

        static string AsMath(string cell) => $"${cell.Replace("±", "\\pm").Replace(" [", "\\ [")}$";
    }

    public string ToHtml()
    {
        var body = rows.Select(row => Line("td", row.Type is null ? "run" : "type", row.Cells(Html.Escape)));
        return $"<table>\n{Line("th", "head", Header)}{string.Concat(body)}</table>\n";

        static string Line(string tag, string kind, string[] cells) =>
            $"<tr class=\"{kind}\">{string.Concat(cells.Select(cell => $"<{tag}>{cell}</{tag}>"))}</tr>\n";
    }

    private static string EscapeMarkdown(string text) =>
        Escape(text, each => @"\`*_[]<>|~&$".Contains(each) ? $"\\{each}" : null);

    private static string EscapeLatex(string text) => Escape(text, each => each switch
    {
        '#' or '$' or '%' or '&' or '_' or '{' or '}' => $"\\{each}",
        '\\' => @"\textbackslash{}",
        '~' => @"\textasciitilde{}",
        '^' => @"\textasciicircum{}",
        '<' => @"\textless{}",
        '>' => @"\textgreater{}",
        '|' => @"\textbar{}",
        // At the start of a row, the \\ before it would take these as its own.
        '[' or '*' => $"{{{each}}}",
        _ => null,
    });

    private static string Escape(string text, Func<char, string?> replacement) =>
        Messages.Printable(text)
            .Aggregate(new StringBuilder(), (result, each) => result.Append(replacement(each) ?? $"{each}"))
            .ToString();

    private sealed record Row(ReportedRun Run, string? Type, Figures Figures)
    {
        public static IEnumerable<Row> AllOf(ReportedRun run) =>
            run.Result!.Types.Select(each => new Row(run, each.Type, each.Figures))
                .Prepend(new Row(run, null, run.Result.All));

        public JsonObject ToJson() => Figures.AddTo(new JsonObject
        {
            ["run"] = Run.Name,
            ["dataset"] = Run.Result!.Test.Dataset,
            ["tested_on"] = Run.TestedOn,
            ["type"] = Type ?? "all",
        });

        public string[] Cells(Func<string, string> escape) =>
        [
            .. new[] { Run.Name, Run.Result!.Test.Dataset, Run.TestedOn, Type ?? "all" }.Select(escape),
            $"{Figures.Agreement.Count}",
            WithError(Figures.Agreement.Srcc, Figures.SrccInterval, Figures.SrccSpread),
            $"{Figures.Agreement.Krcc:0.000}",
            WithError(Figures.Agreement.Plcc, Figures.PlccInterval, Figures.PlccSpread),
            $"{Figures.Agreement.Rmse:0.000}",
        ];

        private static string WithError(double value, Interval? interval, Spread? spread) =>
            spread is not null ? $"{value:0.000} ± {spread.Deviation:0.000}"
            : interval is not null ? $"{value:0.000} [{interval.Low:0.000}, {interval.High:0.000}]"
            : $"{value:0.000}";
    }
}
