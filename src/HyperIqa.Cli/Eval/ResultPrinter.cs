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
        if (format is not (ResultFormat.Markdown or ResultFormat.Latex))
        {
            Print(output, (OutputFormat)format, result, comparison);
            return;
        }
        var run = new ReportedRun(NameOf(result), result, [], []);
        RunComparison[] tests =
            comparison is null ? [] : [new(run.Name, comparison, comparison.Test.P) { SetTitle = run.SetTitle }];
        new ModelTable([run.Name], [run], tests).Write(output, format);
    }

    public static void Print(TextWriter output, OutputFormat format, Result result, Comparison? comparison)
    {
        if (format is OutputFormat.Json or OutputFormat.Jsonl)
        {
            var json = result.ToJson();
            if (comparison is not null)
                json["comparison"] = comparison.ToJson();
            Table.Write(output, format, json);
            return;
        }

        var isOverSplits = result.Splits.Count > 0;
        List<JsonObject> rows =
        [
            Row(isOverSplits ? "median" : "all", result.All),
            .. result.Types.Select(each => Row($"type {each.Type}", each.Figures)),
            .. result.Splits.Select(split => Row($"split {split.Test.Split}", new Figures(split.All.Agreement))),
        ];
        if (comparison is not null && format == OutputFormat.Csv)
        {
            foreach (var (key, value) in comparison.ToJson())
                rows[0][key] = value?.DeepClone();
        }
        if (format == OutputFormat.Csv)
        {
            result.Test.Exploration?.AddTo(rows[0]);
            result.AddMeasuresTo(rows[0]);
        }
        Table.Write(output, format, rows);
        if (format == OutputFormat.Table && result.MeasuresJson() is { } measures)
        {
            output.WriteLine();
            Table.Write(output, format, measures);
        }
        if (format == OutputFormat.Table && result.Test.Exploration is { } exploration)
        {
            output.WriteLine();
            Table.Write(output, format, exploration.AddTo(new JsonObject()));
        }
        if (comparison is not null && format == OutputFormat.Table)
        {
            output.WriteLine();
            output.WriteLine(Messages.Printable(comparison.Describe(NameOf(result))));
        }
    }

    private static string NameOf(Result result) => result.Splits.Count > 0 ? "This run" : result.Test.Scorer;

    private static JsonObject Row(string part, Figures figures) => figures.AddTo(new JsonObject { ["part"] = part });
}
