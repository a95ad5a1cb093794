using System.Text;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Pages;
using HyperIqa.Core.Experiments;
using HyperIqa.Evaluation;

namespace HyperIqa.Cli.Report;

/// <summary>The report of some runs: one HTML page that has no script and loads nothing.</summary>
internal static class ReportPage
{
    private const int MissesEachWay = 6, MissSide = 220;

    private static readonly string Head = Html.Start("Image quality report") + $"""
        <style>{Html.Asset("report.css")}</style>
        <h1>Image quality report</h1>

        """;

    /// <param name="table">That of these runs, if it has been made: its paired tests take time.</param>
    public static string Render(IReadOnlyList<ReportedRun> runs, Thumbnails thumbnails, ResultTable? table = null) =>
        Head + Summary(runs, table ?? new ResultTable(runs))
        + string.Concat(runs.Select((run, at) => Section($"run{at + 1}", run, thumbnails))) + "</html>\n";

    private static string Summary(IReadOnlyList<ReportedRun> runs, ResultTable table)
    {
        if (table.IsEmpty)
            return "";
        var page = new StringBuilder($"<div class=\"wide\">{table.ToHtml()}</div>\n").Append(Paragraph(
            "note",
            "Over splits, a figure is the median ± the standard deviation. For one test set, brackets hold a 95% "
            + "bootstrap interval. PLCC and RMSE follow a four-parameter logistic fit."));
        page.AppendJoin("", table.Notes.Select(note => Paragraph("note", note)));
        foreach (var run in runs)
            page.AppendJoin("", run.Warnings.Select(warning => Paragraph("warning", $"{run.Name}: {warning}")));
        page.AppendJoin("", table.Comparisons.Sentences().Select(verdict => Paragraph("verdict", verdict)));
        page.AppendJoin("", table.Comparisons.LeftOut.Select(cause => Paragraph("note", cause)));
        return page + Source("Markdown", table.Markdown()) + Source("CSV", table.Csv())
            + Source("LaTeX", table.Latex());
    }

    private static string Section(string id, ReportedRun run, Thumbnails thumbnails)
    {
        var training = string.Concat(
            run.Curves.GroupBy(curve => curve.Stage)
                .Select((stage, at) => RunCharts.Training($"{id}-loss{at}", [.. stage])));
        var heading = $"<h2>{Html.Escape(run.Name)}</h2>\n";
        if (run.Result is not { Test: var test } result)
            return heading + Paragraph("note", "This run has no test yet.") + Charts(training);

        var curve = LogisticCurve.Fit(test.OrientedScores(), test.Mos());
        var page = new StringBuilder(heading).Append(Paragraph("about", About(run, result)))
            .Append(test.Exploration is { } exploration ? Paragraph("about", exploration.Describe()) : "")
            .AppendJoin("", result.Notes.Select(note => Paragraph("note", note)))
            .Append(Charts(RunCharts.Scatter($"{id}-scatter", test, curve) + training))
            .Append(Misses(test, curve, thumbnails));
        if (test.WeightVariance is not null)
        {
            page.AppendLine("<h3>Generated weights</h3>")
                .Append(Paragraph("note", "The target network's last two layers, which differ from image to image."))
                .Append(Charts(
                    RunCharts.Weights($"{id}-weights2", test, upAxis: 1, thumbnails)
                    + RunCharts.Weights($"{id}-weights3", test, upAxis: 2, thumbnails)));
        }
        return page.ToString();
    }

    private static string About(ReportedRun run, Result result) => result.Splits.Count == 0
        ? $"{result.Test.Scorer} on {result.Test.Dataset}, {run.TestedOn}."
        : $"SRCC of {run.TestedOn} of {result.Test.Dataset}: "
            + $"{string.Join(", ", result.Splits.Select(split => $"{split.All.Agreement.Srcc:0.000}"))}. "
            + $"The images below are those of split {result.Test.Split}, which is in the middle.";

    private static string Misses(TestSet test, LogisticCurve curve, Thumbnails thumbnails)
    {
        var misses = test.Images.Select(image => (Image: image, Fitted: curve.Apply(test.Oriented(image.Score))))
            .OrderByDescending(miss => Math.Abs(miss.Fitted - miss.Image.Mos))
            .GroupBy(miss => miss.Fitted > miss.Image.Mos == test.HigherMosIsBetter)
            .OrderByDescending(side => side.Key);
        return string.Concat(misses.Select(side =>
            $"<h3>Worst misses: scored {(side.Key ? "better" : "worse")} than their MOS</h3>\n"
            + $"<div class=\"misses\">\n{string.Concat(side.Take(MissesEachWay).Select(Figure))}</div>\n"));

        string Figure((ScoredImage Image, double Fitted) miss)
        {
            var name = Html.Escape(miss.Image.Name);
            var picture = thumbnails.Of(miss.Image.Path, MissSide) is { } uri
                ? $"<img src=\"{uri}\" alt=\"{name}\">"
                : "<div class=\"absent\">no image</div>";
            return $"<figure>{picture}<figcaption>{name}<br>MOS {Short(miss.Image.Mos)}, "
                + $"fitted {Short(miss.Fitted)}</figcaption></figure>\n";
        }
    }

    private static string Short(double value) => Math.Abs(value) < 10 ? $"{value:G3}" : $"{value:0.0}";

    private static string Charts(string figures) => $"<div class=\"charts\">\n{figures}</div>\n";

    private static string Source(string markup, string text) =>
        $"<details><summary>The table as {markup}</summary>"
        + $"<pre>{string.Join('\n', text.Split('\n').Select(Html.Escape))}</pre></details>\n";

    private static string Paragraph(string kind, string text) => $"<p class=\"{kind}\">{Html.Escape(text)}</p>\n";
}
