using System.IO.Enumeration;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Predict;

/// <summary>
/// The patterns of <c>--exclude</c>. Each of icons, *.png and icons/** matches site/icons/a.png: a pattern may start
/// at any folder of a path, and a folder takes its contents with it. After / or ./ it must match from the start.
/// </summary>
internal sealed class Exclusions(IEnumerable<string> patterns)
{
    private readonly (string[] Parts, bool IsAnchored)[] split = [.. patterns.Select(Split)];

    /// <summary>The deepest folder that holds all of the paths that lie outside the current folder, or "".</summary>
    public static string SharedOutside(IEnumerable<string> paths)
    {
        var folders = paths.Where(IsPath).Select(FromHere)
            .Where(parts => parts is ["..", ..] or [[_, ':'], ..])
            .Select(parts => parts[..^1]).ToList();
        return folders.Count == 0
            ? ""
            : string.Join('/', folders.Aggregate((shared, next) => shared[..shared.AsSpan().CommonPrefixLength(next)]));
    }

    /// <param name="input">The folder that the path was found in. A match that ends above it does not count.</param>
    public bool Match(string path, string input = "")
    {
        if (split.Length == 0 || !IsPath(path))
            return false;
        var parts = FromHere(path);
        var depth = IsPath(input) ? parts.AsSpan().CommonPrefixLength(FromHere(input)) : 0;
        return split.Any(pattern => Match(pattern.Parts, parts, pattern.IsAnchored ? 0 : depth));
    }

    private static bool IsPath(string text) => text != "" && !text.Contains('\0');

    private static (string[] Parts, bool IsAnchored) Split(string pattern)
    {
        var slashed = pattern.Replace('\\', '/');
        var isAnchored = Path.IsPathRooted(slashed) || slashed is ['.', '/', ..] or ['.', '.', '/', ..];
        if (!isAnchored)
            return (["**", .. Parts(slashed is [.., '/', '*', '*'] ? slashed[..^3] : slashed)], false);
        // As in .gitignore, /icons is the icons in the current folder, unless it is a full path too.
        var firstFolder = "/" + Parts(slashed).FirstOrDefault();
        var isFromHere = slashed is ['/', ..] && !Directory.Exists(firstFolder);
        return (isFromHere ? Parts(slashed) : FromHere(slashed), true);
    }

    // The folders above the current one do not count.
    private static string[] FromHere(string path) => Parts(Path.GetRelativePath(".", path));

    private static string[] Parts(string path) =>
        [.. path.Split('/', Path.DirectorySeparatorChar).Where(part => part is not ("" or "."))];

    /// <param name="leastLength">How many of the parts a match must cover.</param>
    private static bool Match(ReadOnlySpan<string> pattern, ReadOnlySpan<string> parts, int leastLength)
    {
        if (pattern.IsEmpty)
            return leastLength <= 0;
        if (pattern[0] != "**")
        {
            return !parts.IsEmpty
                && MatchName(pattern[0], parts[0])
                && Match(pattern[1..], parts[1..], leastLength - 1);
        }
        for (var skipped = 0; skipped <= parts.Length; skipped++)
        {
            if (Match(pattern[1..], parts[skipped..], leastLength - skipped))
                return true;
        }
        return false;
    }

    // ".*" is meant for hidden names, and not for the way up to ../photos.
    private static bool MatchName(string pattern, string name) => name == ".."
        ? pattern == name
        : FileSystemName.MatchesSimpleExpression(
            Accents.Join(pattern), Accents.Join(name), OperatingSystem.IsWindows());
}
