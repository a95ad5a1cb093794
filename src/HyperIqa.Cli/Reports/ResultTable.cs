using System.Text;
using System.Text.Json.Nodes;
using HyperIqa.Cli.Output;
using HyperIqa.Core.Experiments;
using HyperIqa.Evaluation;

namespace HyperIqa.Cli.Reports;

/// <summary>The table of a report: a row for each run and each of its types, and the paired tests.</summary>
internal sealed class ResultTable(IReadOnlyList<ReportedRun> runs)
{
    private const int TextColumns = 4, TestTextColumns = 3;

    private static readonly string[] Header =
        ["Run", "Data set", "Tested on", "Type", "Images", "SRCC", "KRCC", "PLCC", "RMSE"];

    private static readonly string[] TestHeader = ["Run", "Verdict", "Against", "SRCC difference", "p", "Holm's p"];

    private readonly Row[] rows = [.. runs.Where(run => run.Result is not null).SelectMany(Row.AllOf)];

    public bool IsEmpty => rows.Length == 0;

    public ReportComparisons Comparisons { get; } = new(runs);

    public void Write(TextWriter output, OutputFormat format)
    {
        Table.Write(output, format, [.. rows.Select(row => WithTests(row, format))]);
        if (format != OutputFormat.Table || Comparisons.All.Count == 0)
            return;
        output.WriteLine();
        foreach (var sentence in Comparisons.Sentences())
            output.WriteLine(Messages.Printable(sentence));
    }

    public string Csv()
    {
        using var text = new StringWriter { NewLine = "\n" };
        Write(text, OutputFormat.Csv);
        return text.ToString();
    }

    public string Markdown() => BothTables(MarkdownTable, EscapeMarkdown);

    /// <summary>A <c>tabular</c> that needs no package, and another for the paired tests.</summary>
    public string Latex() => BothTables(LatexTable, EscapeLatex);

    public string ToHtml()
    {
        var body = rows.Select(row => Line("td", row.Type is null ? "run" : "type", row.Cells(Html.Escape)));
        return $"<table>\n{Line("th", "head", Header)}{string.Concat(body)}</table>\n";

        static string Line(string tag, string kind, string[] cells) =>
            $"<tr class=\"{kind}\">{string.Concat(cells.Select(cell => $"<{tag}>{cell}</{tag}>"))}</tr>\n";
    }

    private static string MarkdownTable(string[] header, IEnumerable<string[]> body, int textColumns) => string.Concat(
        body.Prepend([.. header.Select((_, column) => column < textColumns ? "---" : "---:")])
            .Prepend(header)
            .Select(cells => $"| {string.Join(" | ", cells)} |\n"));

    private static string LatexTable(string[] header, IEnumerable<string[]> body, int textColumns)
    {
        var lines = body.Select(cells => Line(cells.Select((cell, at) => at < textColumns ? cell : AsMath(cell))));
        var alignment = new string('l', textColumns).PadRight(header.Length, 'r');
        return $"\\begin{{tabular}}{{{alignment}}}\n\\hline\n{Line(header)}\\hline\n"
            + string.Concat(lines) + "\\hline\n\\end{tabular}\n";

        static string Line(IEnumerable<string> cells) => $"{string.Join(" & ", cells)} \\\\\n";

        static string AsMath(string cell) => $"${cell.Replace("±", "\\pm").Replace(" [", "\\ [")}$";
    }

    private static string[] TestCells(RunComparison test, Func<string, string> escape)
    {
        var (difference, interval, p) = test.Comparison.Test;
        return
        [
            escape(test.Run), test.Corrected.Verdict, escape(test.Comparison.Rival),
            $"{difference:0.000} [{interval.Low:0.000}, {interval.High:0.000}]", Short(p), Short(test.HolmP),
        ];

        static string Short(double p) => p < 0.001 ? "< 0.001" : $"{p:0.000}";
    }

    private string BothTables(Func<string[], IEnumerable<string[]>, int, string> draw, Func<string, string> escape)
    {
        var figures = draw(Header, rows.Select(row => row.Cells(escape)), TextColumns);
        var tests = Comparisons.All.Select(test => TestCells(test, escape));
        return Comparisons.All.Count == 0 ? figures : $"{figures}\n{draw(TestHeader, tests, TestTextColumns)}";
    }

    /// <summary>JSON nests a run's tests in its row. CSV has a column for each rival.</summary>
    private JsonObject WithTests(Row row, OutputFormat format)
    {
        var json = row.ToJson();
        if (format == OutputFormat.Table || row.Type is not null || Comparisons.Of(row.Run.Name) is not [_, ..] tests)
            return json;
        var beaten = tests.Where(test => test.Corrected.Test is { IsSignificant: true, Difference: > 0 })
            .Select(test => test.Comparison.Rival);
        if (format == OutputFormat.Csv)
        {
            json["beats"] = string.Join("; ", beaten);
            foreach (var test in tests)
                json[$"p_holm:{test.Comparison.Rival}"] = test.HolmP;
            return json;
        }
        json["beats"] = new JsonArray([.. beaten.Select(name => JsonValue.Create(name))]);
        json["comparisons"] = new JsonArray([.. tests.Select(ToJson)]);
        return json;

        static JsonObject ToJson(RunComparison test)
        {
            var json = test.Comparison.ToJson();
            json["p_holm"] = test.HolmP;
            return json;
        }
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
