using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Datasets;

/// <summary>Finds files whose letter case differs from their labels'. Each folder is listed once.</summary>
internal sealed class FileFinder
{
    // A data root may be a whole disk.
    private const int MaxFolders = 20_000;

    private static readonly EnumerationOptions Everything = new() { AttributesToSkip = 0 };

    private readonly Dictionary<string, Listing> listings = [];
    private readonly Dictionary<string, string?> folders = [];

    /// <summary>The folders at and under <paramref name="root"/>, a level at a time, each level in order.</summary>
    public static IEnumerable<IReadOnlyList<string>> Levels(string root, int depth, Func<string, bool>? enter = null)
    {
        List<string> level = Directory.Exists(root) ? [root] : [];
        for (var left = MaxFolders; level.Count > 0; left -= level.Count)
        {
            yield return level;
            if (depth-- == 0 || left <= 0)
                yield break;
            level =
            [
                .. level.SelectMany(folder => Directory.EnumerateDirectories(folder, "*", Everything))
                    .Where(folder => Path.GetFileName(folder) is not (['.', ..] or "__MACOSX"))
                    .Where(folder => enter?.Invoke(folder) ?? true)
                    .Take(left)
                    .Order(StringComparer.Ordinal),
            ];
        }
    }

    public static IEnumerable<string> FilesIn(string folder) => Directory.EnumerateFiles(folder, "*", Everything);

    /// <summary>The file of that name, or else the only one that differs in case or by having an extension.</summary>
    public string? Find(string folder, string name)
    {
        var exact = Path.GetFullPath(name, folder);
        if (Path.GetDirectoryName(exact) is not { } parent)
            return null;

        // After one miss the folder's listing answers, so a million absent images cost no million calls to the system.
        if (!folders.TryGetValue(parent, out var found))
        {
            if (File.Exists(exact))
                return exact;
            found = folders[parent] = FindFolder(parent);
        }
        if (found is null)
            return null;
        var listing = List(found);
        var file = Path.GetFileName(exact);
        return listing.Files[NameOf(exact)].Contains(exact)
            ? exact
            : Only(listing.Files[file], file) ?? Only(listing.Stems[file], file);
    }

    private static string NameOf(string path) => Accents.Join(Path.GetFileName(path));

    private static string? Only(IEnumerable<string> paths, string name) =>
        paths.FirstOrDefault(path => NameOf(path) == name) ?? (paths.ToList() is [var only] ? only : null);

    private string? FindFolder(string folder)
    {
        // Not recursive: a name in a table can be any number of folders deep.
        var absent = new Stack<string>();
        string? found = folder;
        for (; found is not null && !Directory.Exists(found); found = Path.GetDirectoryName(found))
            absent.Push(Path.GetFileName(found));
        while (found is not null && absent.TryPop(out var name))
            found = Only(List(found).Folders[name], name);
        return found;
    }

    private Listing List(string folder)
    {
        if (listings.TryGetValue(folder, out var known))
            return known;
        var files = FilesIn(folder).ToList();
        var anyCase = StringComparer.OrdinalIgnoreCase;
        return listings[folder] = new Listing(
            files.ToLookup(NameOf, anyCase),
            files.Where(ImageNames.IsImage).ToLookup(path => ImageNames.WithoutExtension(NameOf(path)), anyCase),
            Directory.GetDirectories(folder, "*", Everything).ToLookup(NameOf, anyCase));
    }

    private sealed record Listing(
        ILookup<string, string> Files, ILookup<string, string> Stems, ILookup<string, string> Folders);
}
