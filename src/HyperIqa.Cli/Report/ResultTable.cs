using System.Text.Json.Nodes;
using HyperIqa.Cli.Output;
using HyperIqa.Core.Experiments;

namespace HyperIqa.Cli.Report;

/// <summary>The table of a report: a row for each run and each of its types, and the paired tests.</summary>
internal sealed class ResultTable(IReadOnlyList<ReportedRun> runs)
{
    private const int TextColumns = 4, TestTextColumns = 3;

    private static readonly string[] Header =
        ["Run", "Data set", "Tested on", "Type", "Images", .. ResultCells.FullHeader];

    private static readonly string[] TestHeader = ["Run", "Verdict", "Against", "SRCC difference", "p", "Holm's p"];

    private readonly Row[] rows = [.. runs.Where(run => run.Result is not null).SelectMany(Row.AllOf)];

    public bool IsEmpty => rows.Length == 0;

    public ReportComparisons Comparisons { get; } = new(runs);

    /// <summary>What the marks in the table mean.</summary>
    public string[] Notes => rows.Any(row => row.Run.Result!.TrainedOnImages) ? [ResultCells.TrainedNote] : [];

    public void Write(TextWriter output, ResultFormat format)
    {
        if (format is ResultFormat.Markdown or ResultFormat.Latex)
        {
            output.Write(Markup(format));
            return;
        }
        Table.Write(output, (OutputFormat)format, [.. rows.Select(row => WithTests(row, (OutputFormat)format))]);
        if (format != ResultFormat.Table || Comparisons.All.Count == 0)
            return;
        output.WriteLine();
        foreach (var sentence in Comparisons.Sentences())
            output.WriteLine(Messages.Printable(sentence));
    }

    public string Csv()
    {
        using var text = new StringWriter { NewLine = "\n" };
        Write(text, ResultFormat.Csv);
        return text.ToString();
    }

    public string Markdown() => Markup(ResultFormat.Markdown);

    public string Latex() => Markup(ResultFormat.Latex);

    public string ToHtml()
    {
        var body = rows.Select(row => Line("td", row.Type is null ? "run" : "type", row.Cells().Select(Html.Escape)));
        return $"<table>\n{Line("th", "head", Header)}{string.Concat(body)}</table>\n";

        static string Line(string tag, string kind, IEnumerable<string> cells) =>
            $"<tr class=\"{kind}\">{string.Concat(cells.Select(cell => $"<{tag}>{cell}</{tag}>"))}</tr>\n";
    }

    private static string[] TestCells(RunComparison test) =>
    [
        test.Run, test.Corrected.Verdict, test.Comparison.Rival, ResultCells.Difference(test.Comparison.Test),
        ResultCells.P(test.Comparison.Test.P), ResultCells.P(test.HolmP),
    ];

    private string Markup(ResultFormat format) => MarkupTable.Render(
        format,
        new MarkupTable(Header, TextColumns, [.. rows.Select(row => row.Cells())]) { Notes = Notes },
        new MarkupTable(TestHeader, TestTextColumns, [.. Comparisons.All.Select(TestCells)])
        {
            Notes = [.. RunComparison.Scopes(Comparisons.All)],
        });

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

        public string[] Cells() =>
        [
            Run.Name + (Run.Result!.TrainedOnImages ? ResultCells.TrainedMark : ""), Run.Result.Test.Dataset,
            Run.TestedOn, Type ?? "all", $"{Figures.Agreement.Count}", .. ResultCells.Full(Figures),
        ];
    }
}
