using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Pages;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Diff;

/// <summary>The page of <c>biqa diff</c>: the answer, the differences, and the worst pairs side by side.</summary>
internal sealed class DiffPage(DiffResult result, PageContext context)
{
    /// <param name="files">The old and the new file of each of the worst pairs.</param>
    /// <param name="failures">Why the gate fails, if it does.</param>
    public string Render(IReadOnlyList<(string Old, string New)> files, IEnumerable<string> failures)
    {
        double[] differences = [.. result.Pairs.Select(pair => pair.Difference)];
        var histogram = Histogram.Of([0, .. differences], narrowestRange: 0.0001).Counting(differences);
        return PageParts.Answer("Old and new images", "pairs.css", result.Answer, context) + $"""
            {string.Concat(failures.Select(failure => PageParts.Paragraph("errors", $"The gate fails: {failure}")))}
            {PageParts.Errors([.. result.UnpairedOld, .. result.UnpairedNew], "could not be compared")}
            <p>{Html.Escape(result.Means)} Left of the line, the new image is worse.</p>
            <div class="histogram" role="group" aria-label="Histogram of the differences">
            {histogram.Bars("div", "pair", fails: bin => histogram.Edge(bin) < 0, mark: 0)}</div>
            <input type="checkbox" id="full"> <label for="full">Show each pixel, and scroll large images</label>
            <section>
            <h2>The worst {Wording.Count(files.Count, "pair")} of {result.Pairs.Count}</h2>
            {string.Concat(result.Worst.Zip(files, Pair))}</section>
            </html>

            """;
    }

    private string Pair(ScoredPair pair, (string Old, string New) files)
    {
        var change = pair.Difference == 0
            ? "No change"
            : $"{(pair.Difference < 0 ? "Worse" : "Better")} by {result.Fixed(Math.Abs(pair.Difference))}";
        var reasons = string.Concat(pair.Reasons.Select(reason => PageParts.Paragraph("errors", $"Fails: {reason}.")));
        return $"<h3>{change}</h3>\n{reasons}<div class=\"pair\">\n"
            + $"{Figure("Old", pair.Old, files.Old)}{Figure("New", pair.New, files.New)}</div>\n";
    }

    private string Figure(string side, Prediction row, string file)
    {
        var name = Html.Escape(row.Place is null ? row.Path : $"{row.Path}, {row.Place}");
        var (picture, remark) = context.Pictures.Large(file, name, row.Frame - 1);
        return $"<figure><div class=\"frame\"><a {Html.Link(context.Folder, file)}>{picture}"
            + $"</a></div><figcaption>{side}: <b>{result.Fixed(row.Score!.Value)}</b><br>"
            + $"<small>{name}{remark}</small></figcaption></figure>\n";
    }
}
