using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Pages;
using HyperIqa.Cli.Predict;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Limit;

/// <summary>The page of <c>biqa limit</c>: the answer, two histograms, the limits and the misjudged images.</summary>
/// <param name="keepFiles">Gives the files of some keepers.</param>
/// <param name="rejectFiles">Gives the files of some rejects.</param>
internal sealed class LimitPage(
    LimitResult result, PageContext context, LimitPage.FileFinder keepFiles, LimitPage.FileFinder rejectFiles)
{
    private const int MostShown = 60, ShownWithoutLimit = 12;

    public delegate IReadOnlyList<string> FileFinder(IEnumerable<string> paths);

    public string Render(IReadOnlyList<LeftOut> unscored) =>
        PageParts.Answer("The limit for a gate", "scores.css", result.Answer, context) + $"""
            {PageParts.Errors(unscored, "could not be scored")}
            <p>{result.Separation}{(result.Chosen is null ? "" : " The line is the limit.")}</p>
            {Chart(result.Keep, "keeper", areRejects: false)}
            {Chart(result.Reject, "reject", areRejects: true)}
            {Misjudged()}
            <h2>What each limit does</h2>
            <div class="wide"><table>
            <tr>{string.Concat(LimitResult.Headings.Select(heading => $"<th>{heading}</th>"))}</tr>
            {string.Concat(result.Limits.Select(outcome =>
                $"<tr{(outcome == result.Chosen ? " class=\"chosen\"" : "")}>"
                + $"{string.Concat(LimitResult.Cells(outcome).Select(cell => $"<td>{cell}</td>"))}</tr>\n"))}
            </table></div>
            </html>

            """;

    private string Chart(IReadOnlyList<NamedScore> images, string noun, bool areRejects)
    {
        var histogram = result.Bins.Counting(images.Select(image => image.Score));
        return $"<h2>{Wording.Count(images.Count, noun)}</h2>\n"
            + $"<div class=\"histogram\" role=\"group\" aria-label=\"Histogram of the {noun}s' scores\">\n"
            + $"{histogram.Bars("div", noun, fails: _ => areRejects, result.Chosen?.Limit)}</div>";
    }

    private string Misjudged() => result.Chosen is null
        ? Gallery("The keepers that score worst", [.. result.Keep.Take(ShownWithoutLimit)], keepFiles)
            + Gallery("The rejects that score best", [.. result.Reject.Take(ShownWithoutLimit)], rejectFiles)
        : Gallery($"Keepers that fail: {result.WronglyRejected.Count}", result.WronglyRejected, keepFiles)
            + Gallery($"Rejects that pass: {result.Missed.Count}", result.Missed, rejectFiles);

    private string Gallery(string heading, IReadOnlyList<NamedScore> images, FileFinder find)
    {
        var figures = images.Zip(find(images.Take(MostShown).Select(image => image.Path)), Figure);
        var remark = $"These are the {MostShown} furthest from the limit. --format json lists them all.";
        return $"<h2>{heading}</h2>\n{(images.Count > MostShown ? PageParts.Paragraph("note", remark) : "")}"
            + $"<div class=\"gallery\">\n{string.Concat(figures)}</div>\n";
    }

    private string Figure(NamedScore image, string file)
    {
        var name = Html.Escape(image.Path);
        var picture = context.Pictures.Of(file, 2 * ScorePage.ThumbnailSide) is { } uri
            ? $"<img alt=\"\" src=\"{uri}\">"
            : "no image";
        return $"<figure><a class=\"photo\" {Html.Link(context.Folder, file)} "
            + $"aria-label=\"Open {name}\">{picture}</a><figcaption><b>{Numerals.Fixed(image.Score, result.Decimals)}"
            + $"</b><span class=\"path\">{name}</span></figcaption></figure>\n";
    }
}
