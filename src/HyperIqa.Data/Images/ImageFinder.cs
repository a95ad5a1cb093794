using System.IO.Enumeration;
using System.Text.RegularExpressions;

namespace HyperIqa.Data.Images;

/// <summary>
/// Expands files, folders and patterns into images, in an order that no file system or locale changes.
/// </summary>
/// <param name="isOwnOutput">Tells the files that this command writes, which a second run must not score.</param>
internal sealed partial class ImageFinder(Func<string, bool> isOwnOutput)
{
    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    // Where network drives, Windows and zip files keep thumbnails, deleted files and snapshots.
    private static readonly HashSet<string> SystemFolders = new(StringComparer.OrdinalIgnoreCase)
    {
        "@eaDir", "#recycle", "#snapshot", "@Recycle", "@Recently-Snapshot", "$RECYCLE.BIN",
        "System Volume Information", "__MACOSX", "lost+found",
    };

    /// <summary>How many hidden entries, and files that are not images, the folders have held so far.</summary>
    public int PassedOver { get; private set; }

    /// <summary>How many camera raw files have been passed over so far, besides <see cref="PassedOver"/>.</summary>
    public int CameraRaws { get; private set; }

    /// <summary>How many pictures of biqa's own have been passed over so far, besides those.</summary>
    public int OwnPictures { get; private set; }

    public IEnumerable<ImageInput> Find(string path)
    {
        if (Directory.Exists(path))
            return Walk(path, nameStart: Below(path).Length);
        if (File.Exists(path) || !IsPattern(path))
            return [new ImageInput(path, Path.GetFileName(path))];

        var fixedPart = path[..(path.LastIndexOfAny(Separators, path.AsSpan().IndexOfAny('*', '?')) + 1)];
        var parts = path[fixedPart.Length..].Split(Separators, StringSplitOptions.RemoveEmptyEntries);
        return Match(fixedPart, parts, fixedPart.Length)
            .DistinctBy(image => image.Path)
            .OrderBy(image => image.Path.Replace(Path.DirectorySeparatorChar, '/'), StringComparer.Ordinal)
            .DefaultIfEmpty(
                new ImageInput(path, "", "no image matches this pattern. Check it.") { MatchesNothing = true });
    }

    private static bool IsPattern(string text) => text.AsSpan().ContainsAny('*', '?');

    private static bool IsHidden(FileSystemInfo entry) =>
        entry.Name.StartsWith('.') || (entry is DirectoryInfo && SystemFolders.Contains(entry.Name));

    // The map of a.jpg is a.jpg.map.jpg. A user's world.map.jpg has no image's ending before ".map".
    private static bool IsMap(string path) =>
        MapEnding().Match(path) is { Success: true } ending && ImageFormats.HasImageEnding(path[..ending.Index]);

    [GeneratedRegex(@"(\.[0-9]+)*\.map(\.[a-z]+)?\.jpg\z")]
    private static partial Regex MapEnding();

    private static bool Holds(string outer, string inner) => inner.StartsWith(outer, StringComparison.Ordinal);

    private static string Below(string folder) =>
        folder.Length == 0 || Path.EndsInDirectorySeparator(folder) ? folder : folder + Path.DirectorySeparatorChar;

    /// <summary>The images at <paramref name="parts"/> below <paramref name="path"/>, in any order.</summary>
    private IEnumerable<ImageInput> Match(string path, string[] parts, int nameStart)
    {
        var isFolder = Directory.Exists(path.Length == 0 ? "." : path);
        if (parts is [] or ["**"])
            return isFolder ? Walk(path, nameStart) : parts is [] && File.Exists(path) ? Take(path, nameStart) : [];
        if (!isFolder)
            return [];
        if (!IsPattern(parts[0]))
            return Match(Below(path) + parts[0], parts[1..], nameStart);

        var (entries, fault) = List(path, nameStart);
        if (fault is not null)
            return [fault];
        if (parts[0] == "**")
        {
            // As in the shells, ** follows no links, so it cannot loop.
            return Match(path, parts[1..], nameStart).Concat(
                entries.Where(entry => entry is DirectoryInfo { LinkTarget: null } && !IsHidden(entry))
                    .SelectMany(entry => Match(Below(path) + entry.Name, parts, nameStart)));
        }
        // Microsoft.Extensions.FileSystemGlobbing has no ?, which our patterns may use.
        return entries
            .Where(entry => !IsHidden(entry) || parts[0].StartsWith('.'))
            .Where(entry => FileSystemName.MatchesSimpleExpression(parts[0], entry.Name, OperatingSystem.IsWindows()))
            .SelectMany(entry => Match(Below(path) + entry.Name, parts[1..], nameStart));
    }

    private IEnumerable<ImageInput> Walk(string top, int nameStart)
    {
        var realTop = RealFolder(top);
        var seen = new HashSet<string> { realTop };
        return Visit(top);

        IEnumerable<ImageInput> Visit(string folder)
        {
            var (entries, fault) = List(folder, nameStart);
            return fault is not null ? [fault] : entries.SelectMany(entry =>
            {
                var path = Below(folder) + entry.Name;
                if (IsHidden(entry))
                    return PassOver();
                if (entry is not DirectoryInfo)
                    return Take(path, nameStart);

                // A link up the tree would bring in the neighbours, and one within it a second name for its images.
                var real = RealFolder(path);
                var leadsBack = entry.LinkTarget is not null
                    && (Holds(real, RealFolder(folder)) || Holds(real, realTop) || IsWalkedAnyway(real));
                return !leadsBack && seen.Add(real) ? Visit(path) : [];
            });
        }

        bool IsWalkedAnyway(string real) =>
            Holds(realTop, real) && !real[realTop.Length..].Split(Separators).Any(part => part.StartsWith('.'));
    }

    private IEnumerable<ImageInput> Take(string path, int nameStart)
    {
        if (isOwnOutput(path) || IsMap(path))
            OwnPictures++;
        else if (ImageFile.IsMeantAsImage(path))
            return [new ImageInput(path, path[nameStart..])];
        else if (ImageFormats.HasRawEnding(path))
            CameraRaws++;
        else
            PassedOver++;
        return [];
    }

    private IEnumerable<ImageInput> PassOver()
    {
        PassedOver++;
        return [];
    }

    private static string RealFolder(string path) => Below(ImageFile.RealPath(path.Length == 0 ? "." : path));

    // With the slash after a folder's name, a walk comes out in the order of the whole paths.
    private static (FileSystemInfo[] Entries, ImageInput? Fault) List(string folder, int nameStart)
    {
        try
        {
            var entries = new DirectoryInfo(folder.Length == 0 ? "." : folder).EnumerateFileSystemInfos()
                .OrderBy(entry => entry is DirectoryInfo ? entry.Name + "/" : entry.Name, StringComparer.Ordinal);
            return ([.. entries], null);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            var cause = error is UnauthorizedAccessException ? "permission is denied." : error.Message;
            var name = folder[Math.Min(nameStart, folder.Length)..];
            return ([], new ImageInput(folder, name, $"the folder cannot be listed: {cause}"));
        }
    }
}
