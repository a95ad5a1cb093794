using System.Security.Cryptography;
using System.Text;
using HyperIqa.Cli.Output;
using HyperIqa.Data.Files;
using HyperIqa.Data.Tables;
using static System.FormattableString;

namespace HyperIqa.Cli.Predicting;

/// <summary>The page of <c>--report</c>: a histogram, and thumbnails with the worst first.</summary>
/// <param name="settings">What the images were scored with.</param>
internal sealed class ScorePage(string settings, bool higherIsBetter, QualityGate? gate) : IDisposable
{
    public const int ThumbnailSide = 144;

    // Thumbnails wait on disk, so that memory does not grow with the run.
    private readonly FileStream thumbnails = OpenScratchFile();
    private readonly List<(Prediction Row, long Start, int Length)> entries = [];

    /// <param name="thumbnail">A data URI.</param>
    public void Add(Prediction row, string? thumbnail)
    {
        entries.Add((row, thumbnails.Position, thumbnail?.Length ?? 0));
        thumbnails.Write(Encoding.ASCII.GetBytes(thumbnail ?? ""));
    }

    public void Write(string path) => AtomicFile.Write(path, stream =>
    {
        using var page = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
        var scores = entries.Select(entry => entry.Row.Score).OfType<double>().Order().ToList();
        WriteHead(page);
        page.WriteLine($"<p>{Html.Escape(Summary(scores))}</p>");
        var better = higherIsBetter ? "Higher" : "Lower";
        page.WriteLine($"<p class=\"note\">{better} is better. Scored with {Html.Escape(settings)}.</p>");
        WriteErrors(page);
        if (scores.Count > 0)
        {
            var histogram = Histogram.Of(scores);
            WriteHistogram(page, histogram);
            WriteImages(page, histogram, decimals: scores.Max(Math.Abs) > 10 ? 1 : 3);
        }
        page.WriteLine("</html>");
    });

    public void Dispose() => thumbnails.Dispose();

    // The file loses its name at once, so that a kill leaves nothing behind.
    private static FileStream OpenScratchFile()
    {
        var file = new FileStream(Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, 0);
        File.Delete(file.Name);
        return file;
    }

    private static void WriteHead(TextWriter page)
    {
        var scriptHash = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(ScorePageAssets.Script)));
        page.Write(Html.Start("Image quality scores", scriptHash));
        page.WriteLine($"""
            <style>{ScorePageAssets.Style}</style>
            <noscript><style>{ScorePageAssets.StyleWithoutScript}</style></noscript>
            <h1>Image quality scores</h1>
            """);
    }

    private string Summary(List<double> sorted)
    {
        if (sorted.Count == 0)
            return "No image was scored.";
        var median = (sorted[(sorted.Count - 1) / 2] + sorted[sorted.Count / 2]) / 2;
        var failed = entries.Count(entry => gate?.Fault(entry.Row) is not null);
        return Invariant($"{Wording.Count(sorted.Count, "image")}. ")
            + Invariant($"Lowest {sorted[0]:0.##}, median {median:0.##}, highest {sorted[^1]:0.##}.")
            + (gate is null ? "" : $" Failing, with a score {gate.Wording}: {failed}.");
    }

    private void WriteErrors(TextWriter page)
    {
        var errors = entries.Select(entry => entry.Row).Where(row => row.Error is not null).ToList();
        if (errors.Count == 0)
            return;
        page.WriteLine($"<details class=\"errors\"{(errors.Count <= 5 ? " open" : "")}>");
        page.WriteLine($"<summary>{Wording.Count(errors.Count, "file")} could not be read</summary><ul>");
        foreach (var row in errors)
            page.WriteLine($"<li><code>{Html.Escape(row.Path)}</code>: {Html.Escape(row.Error!)}</li>");
        page.WriteLine("</ul></details>");
    }

    private void WriteHistogram(TextWriter page, Histogram histogram)
    {
        page.WriteLine("<div id=\"histogram\" role=\"group\" aria-label=\"Histogram of the scores\">");
        foreach (var (bin, count) in histogram.Counts.Index())
        {
            var (from, to) = (histogram.Edge(bin), histogram.Edge(bin + 1));
            var height = 100.0 * count / histogram.Counts.Max();
            var label = Invariant($"{from} to {to}: {Wording.Count(count, "image")}");
            var inset = histogram.Width / 1000;
            var fails = gate is not null && gate.Fails(from + inset) && gate.Fails(to - inset);
            page.WriteLine(
                $"<button title=\"{label}\" aria-label=\"{label}\"{(fails ? " class=\"fail\"" : "")}>"
                + Invariant($"<small>{(count > 0 ? count : "")}</small><i style=\"height:{height:0.#}%\"></i>")
                + Invariant($"<span>{from}</span></button>"));
        }
        page.WriteLine("</div>");
    }

    private void WriteImages(TextWriter page, Histogram histogram, int decimals)
    {
        page.WriteLine(ScorePageAssets.Controls);
        page.WriteLine("<main>");
        var worstFirst = entries.Index()
            .Where(each => each.Item.Row.Score is not null)
            .OrderBy(each => higherIsBetter ? each.Item.Row.Score : -each.Item.Row.Score);
        foreach (var (order, (row, start, length)) in worstFirst)
        {
            var uri = new byte[length];
            thumbnails.Position = start;
            thumbnails.ReadExactly(uri);
            var score = row.Score!.Value;
            page.WriteLine(
                Invariant($"<figure data-order=\"{order}\" data-bin=\"{histogram.BinOf(score)}\"")
                + (gate?.Fault(row) is null ? ">" : " class=\"fail\">")
                + (length > 0
                    ? $"<img loading=\"lazy\" alt=\"\" src=\"{Encoding.ASCII.GetString(uri)}\">"
                    : "<div></div>")
                + $"<figcaption><b>{score.ToString($"F{decimals}", null)}</b> <span>{Html.Escape(row.Path)}</span>"
                + "</figcaption></figure>");
        }
        page.WriteLine("</main>");
        page.WriteLine($"<script>{ScorePageAssets.Script}</script>");
    }
}
