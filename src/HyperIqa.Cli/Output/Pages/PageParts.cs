using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Output.Pages;

/// <summary>An image that has no part in a result, and why.</summary>
internal sealed record LeftOut(string Path, string Reason);

/// <summary>What the pages of <c>diff</c> and <c>limit</c> say beside their results.</summary>
/// <param name="Folder">The page's, which its links start from.</param>
/// <param name="Origin">Sentences that say where the scores come from, and which way they run.</param>
internal sealed record PageContext(string Folder, string Origin, IReadOnlyList<string> Warnings, Thumbnails Pictures);

/// <summary>Markup that several pages share.</summary>
internal static class PageParts
{
    /// <summary>The start of a page that answers one question.</summary>
    /// <param name="styles">The asset that lays out its pictures.</param>
    public static string Answer(string title, string styles, string answer, PageContext context) =>
        Html.Start(title) + $"""
            <style>{Html.Asset("page.css")}{Html.Asset(styles)}{Html.Asset("answer.css")}</style>
            <h1>{title}</h1>
            {Paragraph("answer", answer)}{Paragraph("note", context.Origin)}
            {string.Concat(context.Warnings.Select(warning => Paragraph("errors", $"Warning: {warning}")))}
            """;

    public static string Paragraph(string style, string text) => $"<p class=\"{style}\">{Html.Escape(text)}</p>\n";

    /// <param name="what">Such as "could not be scored".</param>
    /// <returns>Empty if there are none.</returns>
    public static string Errors(IReadOnlyList<LeftOut> files, string what) => files.Count == 0 ? "" :
        $"<details class=\"errors\"{(files.Count <= 5 ? " open" : "")}>\n"
        + $"<summary>{Wording.Count(files.Count, "file")} {what}</summary><ul>\n"
        + string.Concat(
            files.Select(file => $"<li><code>{Html.Escape(file.Path)}</code>: {Html.Escape(file.Reason)}</li>\n"))
        + "</ul></details>\n";
}
