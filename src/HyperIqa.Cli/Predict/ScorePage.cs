using System.Security.Cryptography;
using System.Text;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Pages;
using HyperIqa.Data.Files;
using HyperIqa.Data.Tables;
using static System.FormattableString;

namespace HyperIqa.Cli.Predict;

/// <summary>The page of <c>--report</c>: a histogram, and thumbnails with the worst first.</summary>
internal sealed class ScorePage(string path) : IDisposable
{
    public const int ThumbnailSide = 144;

    // Thumbnails wait on disk, so that memory does not grow with the run.
    private readonly Stream thumbnails = ScratchFile.Beside(path);
    private readonly List<Entry> entries = [];
    private readonly string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;

    /// <param name="thumbnail">A data URI.</param>
    /// <param name="map">The file of the image's map, if it has one.</param>
    public void Add(Verdict verdict, string? thumbnail, string? map = null)
    {
        entries.Add(new Entry(verdict, entries.Count, thumbnails.Position, thumbnail?.Length ?? 0, map));
        thumbnails.Write(Encoding.ASCII.GetBytes(thumbnail ?? ""));
    }

    public void Write(RunDescription run) => AtomicFile.Write(path, stream =>
    {
        using var page = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
        var script = Html.Asset("scores.js");
        var scored = run.WorstFirst(entries, entry => entry.Verdict).ToList();
        var scores = scored.Select(entry => entry.Score).Order().ToList();
        WriteHead(page, script);
        if (run.GateError is not null)
            page.WriteLine($"<p class=\"errors\">The gate could not do its check: {Html.Escape(run.GateError)}</p>");
        page.WriteLine($"<p>{Html.Escape(Summary(scores, run.Rule))}</p>");
        if (run.Counts is not null)
            page.WriteLine($"<p>{run.Counts}</p>");
        page.WriteLine($"<p class=\"note\">{Html.Escape(Notes(run, scored))}</p>");
        WriteErrors(page);
        if (scores.Count > 0)
        {
            var histogram = Histogram.Of(scores);
            var decimals = scores.Max(Math.Abs) > 10 ? 1 : 3;
            WriteHistogram(page, histogram, scored);
            WriteControls(page, scored, hasGate: run.Rule is not null);
            page.WriteLine("<main>");
            foreach (var entry in scored)
                page.WriteLine(Figure(entry, histogram.BinOf(entry.Score), decimals));
            page.WriteLine($"</main>\n<script>{script}</script>");
        }
        page.WriteLine("</html>");
    });

    public void Dispose() => thumbnails.Dispose();

    private static void WriteHead(TextWriter page, string script)
    {
        var scriptHash = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)));
        page.Write(Html.Start("Image quality scores", scriptHash));
        page.WriteLine($"""
            <style>{Html.Asset("page.css")}{Html.Asset("scores.css")}</style>
            <noscript><style>{Html.Asset("scores-without-script.css")}</style></noscript>
            <h1>Image quality scores</h1>
            """);
    }

    private static string Notes(RunDescription run, List<Entry> scored)
    {
        var better = run.HigherIsBetter ? "Higher" : "Lower";
        List<string> notes = [$"{better} is better.", $"Scored with {run.ScoredWith}.", .. run.Notes];
        if (scored.Count > 0 && scored.TrueForAll(entry => !entry.Verdict.Row.IsExplained))
            notes.Add("With --explain, this page also names each image's faults.");
        return string.Join(' ', notes);
    }

    private static void WriteHistogram(TextWriter page, Histogram histogram, List<Entry> scored)
    {
        var passing = scored.Where(entry => !entry.Verdict.Fails)
            .Select(entry => histogram.BinOf(entry.Score)).ToHashSet();
        page.WriteLine("<div id=\"histogram\" class=\"histogram\" role=\"group\"");
        page.WriteLine("  aria-label=\"Histogram of the scores\">");
        page.WriteLine($"{histogram.Bars("button", "image", fails: bin => !passing.Contains(bin))}</div>");
    }

    private static void WriteControls(TextWriter page, List<Entry> scored, bool hasGate)
    {
        List<(string Tag, string Label, int Count)> filters = [("", "All images", scored.Count)];
        if (hasGate)
            filters.Add(("failing", "Failing", scored.Count(entry => entry.Verdict.Fails)));
        filters.AddRange(scored.SelectMany(entry => entry.Verdict.Row.Faults).CountBy(fault => fault)
            .OrderByDescending(fault => fault.Value)
            .Select(fault => (fault.Key, fault.Key, fault.Value)));
        var options = filters.Select(
            filter => $"<option value=\"{Html.Escape(filter.Tag)}\">{Html.Escape(filter.Label)} ({filter.Count})");
        page.Write(Html.Asset("scores-controls.html").Replace("<!-- filters -->", string.Concat(options)));
    }

    private string Summary(List<double> sorted, string? rule)
    {
        if (sorted.Count == 0)
            return "No image was scored.";
        var median = (sorted[(sorted.Count - 1) / 2] + sorted[sorted.Count / 2]) / 2;
        var excused = entries.Count(entry => entry.Verdict.IsExcused);
        return Invariant($"{Wording.Count(sorted.Count, "image")}. ")
            + Invariant($"Lowest {sorted[0]:0.##}, median {median:0.##}, highest {sorted[^1]:0.##}.")
            + (rule is null ? "" : $" Failing, with {rule}: {entries.Count(entry => entry.Verdict.Fails)}.")
            + (excused == 0 ? "" : $" Passing because they failed in the baseline too, and are no worse: {excused}.");
    }

    private void WriteErrors(TextWriter page)
    {
        var errors = entries.Select(entry => entry.Verdict.Row).Where(row => row.Error is not null);
        var files = errors.Select(row => new LeftOut(row.Path, row.Error!)).ToList();
        page.Write(PageParts.Errors(files, "could not be scored"));
    }

    private string Figure(Entry entry, int bin, int decimals)
    {
        var (verdict, row) = (entry.Verdict, entry.Verdict.Row);
        var tags = Html.Escape(string.Join(' ', verdict.Fails ? row.Faults.Append("failing") : row.Faults));
        var name = Html.Escape(row.Path);
        string Number(double score) => score.ToString($"F{decimals}", null);

        var html = new List<string>();
        html.Add($"<figure data-order=\"{entry.Order}\" data-bin=\"{bin}\" data-tags=\"{tags}\"");
        html.Add(verdict.Fails ? $" class=\"fail\" title=\"{Html.Escape(verdict.Failure!)}\">" : ">");
        var link = Html.Link(folder, row.Path);
        html.Add($"<a class=\"photo\" {link} aria-label=\"Open {name}\">");
        if (entry.ThumbnailLength > 0)
            html.Add($"<img loading=\"lazy\" alt=\"\" src=\"{Thumbnail(entry)}\">");
        html.Add($"</a><figcaption><b>{Number(entry.Score)}</b>");
        if (verdict.BaselineScore is { } before && Number(before) != Number(entry.Score))
            html.Add($" <small>was {Number(before)}</small>");
        if (entry.Map is not null)
            html.Add($" <a class=\"map\" {Html.Link(folder, entry.Map)}>Map</a>");
        html.Add($"<span class=\"path\">{name}</span>");
        foreach (var fault in row.Faults)
            html.Add($"<mark title=\"{FaultMeaning.Of(fault)}\">{Html.Escape(fault)}</mark> ");
        return string.Concat(html) + "</figcaption></figure>";
    }

    private string Thumbnail(Entry entry)
    {
        var uri = new byte[entry.ThumbnailLength];
        thumbnails.Position = entry.ThumbnailStart;
        thumbnails.ReadExactly(uri);
        return Encoding.ASCII.GetString(uri);
    }

    /// <param name="Order">The image's place among the inputs.</param>
    private sealed record Entry(Verdict Verdict, int Order, long ThumbnailStart, int ThumbnailLength, string? Map)
    {
        public double Score => Verdict.Row.Score!.Value;
    }
}
