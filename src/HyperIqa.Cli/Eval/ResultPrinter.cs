using System.Text.Json.Nodes;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Report;
using HyperIqa.Core.Experiments;

namespace HyperIqa.Cli.Eval;

/// <summary>Prints a result: one object as JSON, and a row for each part of it as a table or CSV.</summary>
internal static class ResultPrinter
{
    public static void Print(TextWriter output, ResultFormat format, Result result, Comparison? comparison)
    {
        if (format is ResultFormat.Markdown or ResultFormat.Latex)
        {
            var run = new ReportedRun(NameOf(result), result, [], []);
            RunComparison[] tests =
                comparison is null ? [] : [new(run.Name, comparison, comparison.Test.P) { SetTitle = run.SetTitle }];
            new ModelTable([run.Name], [run], tests).Write(output, format);
        }
        else if (format is ResultFormat.Json or ResultFormat.Jsonl)
        {
            var json = result.ToJson();
            if (comparison is not null)
                json["comparison"] = comparison.ToJson();
            Table.Write(output, (OutputFormat)format, json);
        }
        else
        {
            PrintRows(output, (OutputFormat)format, result, comparison);
        }
    }

    private static void PrintRows(TextWriter output, OutputFormat format, Result result, Comparison? comparison)
    {
        List<JsonObject> rows =
        [
            Row(result.Splits.Count > 0 ? "median" : "all", result.All),
            .. result.Types.Select(each => Row($"type {each.Type}", each.Figures)),
            .. result.Splits.Select(split => Row($"split {split.Test.Split}", new Figures(split.All.Agreement))),
        ];
        var (exploration, measures) = (result.Test.Exploration?.ToJson(), result.MeasuresJson());
        if (format == OutputFormat.Csv)
        {
            Table.Write(output, format, [rows[0].With(comparison?.ToJson(), exploration, measures), .. rows.Skip(1)]);
            return;
        }
        Table.Write(output, format, rows);
        foreach (var more in new[] { measures, exploration }.OfType<JsonObject>())
        {
            output.WriteLine();
            Table.Write(output, format, more);
        }
        if (comparison is not null)
            output.WriteLine(output.NewLine + Messages.Printable(comparison.Describe(NameOf(result))));
    }

    private static string NameOf(Result result) => result.Splits.Count > 0 ? "This run" : result.Test.Scorer;

    private static JsonObject Row(string part, Figures figures) => figures.AddTo(new JsonObject { ["part"] = part });
}
