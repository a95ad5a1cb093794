using System.Net;

namespace HyperIqa.Cli.Output;

internal static class Html
{
    /// <summary>Text that stays text, between tags and inside quoted attributes.</summary>
    public static string Escape(string text) => WebUtility.HtmlEncode(Messages.Printable(text));

    /// <summary>
    /// The attributes of a link from a page in this folder. It lasts when the page and the file are moved together.
    /// There are none for what is no file, such as a member of an archive.
    /// </summary>
    public static string Link(string folder, string file)
    {
        var relative = Path.GetRelativePath(folder, file);
        // Windows has no relative path to another drive.
        var address = Path.IsPathRooted(relative)
            ? Escape(new Uri(relative).AbsoluteUri)
            : string.Join('/', relative.Split(Path.DirectorySeparatorChar).Select(Uri.EscapeDataString));
        return File.Exists(file) ? $"href=\"{address}\" target=\"_blank\"" : "";
    }

    /// <summary>The text of a file in <c>Pages/Assets</c>, which the build embeds.</summary>
    public static string Asset(string name)
    {
        using var reader = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream(name)!);
        // A browser hashes a script with these line breaks, whichever ones git checked out.
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    /// <summary>The start of a page that may load nothing, and run no script but the one with this SHA-256.</summary>
    public static string Start(string title, string? scriptHash = null)
    {
        var script = scriptHash is null ? "" : $"; script-src 'sha256-{scriptHash}'";
        return $"""
            <!doctype html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy"
              content="default-src 'none'; img-src data:; style-src 'unsafe-inline'{script}">
            <title>{Escape(title)}</title>

            """;
    }
}
