using System.IO.Enumeration;
using HyperIqa.Data.Images;
using HyperIqa.Data.Images.Archives;

namespace HyperIqa.Data.Inputs;

/// <summary>
/// Expands files, folders, patterns and archives into images, in an order that no file system or locale changes.
/// </summary>
/// <param name="isOwnOutput">Tells the files that this command writes, which a second run must not score.</param>
internal sealed class ImageFinder(Func<string, bool> isOwnOutput)
{
    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    /// <summary>Decides which files are images, and counts the others.</summary>
    public FileFilter Filter { get; } = new(isOwnOutput);

    /// <summary>Whether there is a file, a folder or an archive at the path, or it leads into an archive.</summary>
    public static bool Exists(string path) => Path.Exists(path) || MemberPaths.Split(path) is not null;

    /// <summary>Whether the path is of a folder, an archive, or a folder in an archive.</summary>
    public static bool HoldsImages(string path) =>
        Directory.Exists(path) || Archive.IsArchive(path) || FolderInArchive(path) is not null;

    /// <summary>
    /// The images at a path. An archive is opened if it is named or a pattern matches it, and is read only as far
    /// as its images are taken. Those in a folder stay shut.
    /// </summary>
    public IEnumerable<ImageInput> Find(string path)
    {
        if (Directory.Exists(path))
            return Walk(path, nameStart: Below(path).Length);
        if (!File.Exists(path) && IsPattern(path) && !MemberPaths.Exists(path))
            return FindByPattern(path);
        if (Archive.IsArchive(path))
            return ArchiveImages.Find(Named(path), Filter);
        if (FolderInArchive(path) is var (archive, folder))
            return ArchiveImages.Find(Named(archive), Filter, folder).DefaultIfEmpty(Named(path));
        return OtherFormats.Advice(path) is { } advice && File.Exists(path) && !ImageFile.IsMeantAsImage(path)
            ? [Named(path) with { Error = advice, ErrorKind = ErrorKind.UnsupportedImage }]
            : [Named(path)];
    }

    /// <summary>As <see cref="Find"/>, all at once, for a command that pairs images by name.</summary>
    public List<ImageInput> FindAll(string path) => ArchiveImages.Unwrap([.. Find(path)]);

    private IEnumerable<ImageInput> FindByPattern(string pattern)
    {
        var fixedPart = pattern[..(pattern.LastIndexOfAny(Separators, pattern.AsSpan().IndexOfAny('*', '?')) + 1)];
        var parts = pattern[fixedPart.Length..].Split(Separators, StringSplitOptions.RemoveEmptyEntries);
        var matches = Match(fixedPart, parts, fixedPart.Length)
            .DistinctBy(file => file.Path)
            .OrderBy(file => file.Path.Replace(Path.DirectorySeparatorChar, '/'), StringComparer.Ordinal)
            .ToList();
        var noImage = $"no image matches this pattern. {Filter.Advice ?? "Check it."}";
        return matches.SelectMany(file => Archive.IsArchive(file.Path) ? ArchiveImages.Find(file, Filter) : [file])
            .DefaultIfEmpty(new ImageInput(pattern, "", noImage) { MatchesNothing = true });
    }

    private static ImageInput Named(string path) => new(path, Path.GetFileName(path));

    private static (string Archive, string Folder)? FolderInArchive(string path) =>
        ImageFormats.HasImageEnding(path) || MemberPaths.Exists(path) ? null : MemberPaths.Split(path);

    private static bool IsPattern(string text) => text.AsSpan().ContainsAny('*', '?');

    private static bool IsHidden(FileSystemInfo entry) => FileFilter.IsHidden(entry.Name);

    private static bool Holds(string outer, string inner) => inner.StartsWith(outer, StringComparison.Ordinal);

    private static string Below(string folder) =>
        folder.Length == 0 || Path.EndsInDirectorySeparator(folder) ? folder : folder + Path.DirectorySeparatorChar;

    /// <summary>The images and archives at <paramref name="parts"/> in <paramref name="path"/>, in any order.</summary>
    private IEnumerable<ImageInput> Match(string path, string[] parts, int nameStart)
    {
        var isFolder = Directory.Exists(path.Length == 0 ? "." : path);
        if (parts is [] && File.Exists(path))
            return Archive.IsArchive(path) ? [new ImageInput(path, path[nameStart..])] : Take(path, nameStart);
        if (!isFolder)
            return [];
        if (parts is [] or ["**"])
            return Walk(path, nameStart);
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
                if (Filter.PassesOverHidden(entry.Name))
                    return [];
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

    private IEnumerable<ImageInput> Take(string path, int nameStart) =>
        Filter.Takes(path, () => ImageFile.IsMeantAsImage(path)) ? [new ImageInput(path, path[nameStart..])] : [];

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
