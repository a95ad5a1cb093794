using System.Text;
using System.Text.Unicode;
using HyperIqa.Data.Images;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Output.Scores;

/// <summary>One spelling for an image's path, however a system, a format or a spreadsheet has written it.</summary>
internal static class ImageKey
{
    private static readonly string Here =
        Accents.Join(Environment.CurrentDirectory).Replace('\\', '/').TrimEnd('/') + '/';

    /// <summary>It is a path too: with forward slashes, and relative if it is below the current folder.</summary>
    public static string Of(string image)
    {
        // A table's reader turns every line break into \n.
        var name = Unguarded(image.Replace("\r\n", "\n").Replace('\r', '\n')).Replace('\\', '/');
        if (!Path.IsPathRooted(name) && !name.Contains("./") && !name.Contains("//"))
            return name;
        var full = Accents.Join(Path.GetFullPath(name)).Replace('\\', '/');
        return full.StartsWith(Here, StringComparison.Ordinal) ? Unguarded(full[Here.Length..]) : full;
    }

    /// <summary>The same for a.jpg, a.PNG and a.jpg.webp.</summary>
    public static string WithoutEnding(string key) =>
        ImageFormats.HasImageEnding(key) ? WithoutEnding(key[..key.LastIndexOf('.')]) : key;

    /// <summary>Excel reads UTF-8 without a byte order mark as Windows-1252, and then saves "é" as "Ã©".</summary>
    public static string Unmangled(string name)
    {
        var bytes = CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetBytes(name);
        return Utf8.IsValid(bytes) && !bytes.Contains((byte)'?') ? Encoding.UTF8.GetString(bytes) : name;
    }

    // The apostrophe that CSV puts before a formula cannot be told from a name's own.
    private static string Unguarded(string name) =>
        Cell.FromText(name.TrimStart('\'') is ['=' or '+' or '-' or '@' or '\t' or '\n', ..] bare ? bare : name).Text;
}
