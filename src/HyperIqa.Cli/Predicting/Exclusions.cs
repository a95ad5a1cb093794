using System.IO.Enumeration;

namespace HyperIqa.Cli.Predicting;

/// <summary>
/// The patterns of <c>--exclude</c>. Each of icons, *.png and icons/** matches site/icons/a.png: a pattern may start
/// at any folder of a path, and a folder takes its contents with it. After / or ./ it must match from the start.
/// </summary>
internal sealed class Exclusions(IEnumerable<string> patterns)
{
    private readonly string[][] split = [.. patterns.Select(Split)];

    public bool Match(string path)
    {
        if (split.Length == 0 || path == "" || path.Contains('\0'))
            return false;
        // Below the current folder, the folders above it do not count.
        var parts = Parts(Path.GetRelativePath(".", path));
        return split.Any(pattern => Match(pattern, parts));
    }

    private static string[] Split(string pattern)
    {
        var slashed = pattern.Replace('\\', '/');
        var isAnchored = Path.IsPathRooted(slashed) || slashed is ['.', '/', ..] or ['.', '.', '/', ..];
        if (!isAnchored)
            return ["**", .. Parts(slashed)];
        // As in .gitignore, /icons is the icons in the current folder, unless it is a full path too.
        var firstFolder = "/" + Parts(slashed).FirstOrDefault();
        var isFromHere = slashed is ['/', ..] && !Directory.Exists(firstFolder);
        return Parts(isFromHere ? slashed : Path.GetRelativePath(".", slashed));
    }

    private static string[] Parts(string path) =>
        [.. path.Split('/', Path.DirectorySeparatorChar).Where(part => part is not ("" or "."))];

    private static bool Match(ReadOnlySpan<string> pattern, ReadOnlySpan<string> parts)
    {
        if (pattern.IsEmpty)
            return true;
        if (pattern[0] != "**")
        {
            return !parts.IsEmpty
                && FileSystemName.MatchesSimpleExpression(pattern[0], parts[0], OperatingSystem.IsWindows())
                && Match(pattern[1..], parts[1..]);
        }
        for (var skipped = 0; skipped <= parts.Length; skipped++)
        {
            if (Match(pattern[1..], parts[skipped..]))
                return true;
        }
        return false;
    }
}
