using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Datasets.Published;

/// <summary>Finds a published set's image files, in any letter case and under extra folders.</summary>
/// <param name="places">The folders to search, best first.</param>
internal sealed class SetImages(PublishedSet set, IReadOnlyList<string> places, ICollection<string> notes)
{
    private const int Depth = 3;

    /// <summary>
    /// Takes the first place that has any of the files, and there the folder that has most. One folder serves for
    /// all, so that two sizes of a set are never mixed.
    /// </summary>
    /// <param name="folderNames">What the publisher calls that folder. With none, the files may be in any.</param>
    /// <returns>From a name to where its file is, or should be.</returns>
    public Func<string, string> Locate(string[] folderNames, IReadOnlyList<string> names)
    {
        var found = places.Select(place => InUsualFolder(place, folderNames, names))
            .Concat(places.Select(place => InOtherFolder(place, names)))
            .FirstOrDefault(files => files.Count > 0);
        if (found is null)
            return each => Path.GetFullPath(each, Path.Combine(places[0], folderNames.FirstOrDefault("")));

        if (found.Values.FirstOrDefault(paths => paths.Count > 1) is [var used, var other, ..])
            notes.Add($"{set.Name}: some images are there twice. {used} is read, and not {other}.");
        var (name, path) = (found.First().Key, found.First().Value[0]);
        var home = ImageNames.Parts(name).Aggregate(path, (folder, _) => $"{folder}/..");
        return each => found.TryGetValue(each, out var paths) ? paths[0] : Path.GetFullPath(each, home);
    }

    private Dictionary<string, List<string>> InUsualFolder(
        string place, string[] folderNames, IReadOnlyList<string> names)
    {
        var folders = Folders(place, Depth).ToList();
        return folderNames
            .SelectMany(wanted => folders.Where(folder => IsCalled(folder, wanted)))
            .Select(folder => Find(names, Folders(folder, 2)))
            .Append(Find(names, folderNames.Length == 0 ? folders : [place]))
            .MaxBy(files => files.Count)!;
    }

    /// <summary>Takes folders of any name, unless two hold one image, since either may be an altered copy.</summary>
    private Dictionary<string, List<string>> InOtherFolder(string place, IReadOnlyList<string> names)
    {
        var found = Find(names, Folders(place, Depth));
        var folders = found.Values.SelectMany(paths => paths).Select(Path.GetDirectoryName).OfType<string>().Distinct();
        var isAmbiguous = found.Values.Any(paths => paths.Count > 1);
        if (found.Count > 0)
        {
            notes.Add(isAmbiguous
                ? $"{set.Name}: files with its images' names are in {Wording.List(folders)}. Choose with --data-root."
                : $"{set.Name}: its usual folder has no images, so those in {Wording.List(folders)} are used.");
        }
        return isAmbiguous ? [] : found;
    }

    private static bool IsCalled(string folder, string name) =>
        Path.GetFileName(folder).Equals(name, StringComparison.OrdinalIgnoreCase);

    /// <returns>The files for each name that has any, the nearest first.</returns>
    private static Dictionary<string, List<string>> Find(IReadOnlyList<string> names, IEnumerable<string> folders)
    {
        var wanted = names.Select(name => Path.GetFileName(name)).ToHashSet(StringComparer.OrdinalIgnoreCase);
        var files = folders
            .SelectMany(folder => FileFinder.FilesIn(folder)
                .Where(path => wanted.Contains(Path.GetFileName(path)))
                .Order(StringComparer.Ordinal))
            .ToLookup(path => Path.GetFileName(path), StringComparer.OrdinalIgnoreCase);
        return names
            .Select(name => (name, Paths: files[Path.GetFileName(name)].Where(path => EndsIn(path, name)).ToList()))
            .Where(each => each.Paths.Count > 0)
            .ToDictionary();

        static bool EndsIn(string path, string name) =>
            !name.Contains('/') || PathEnd.Shared(path, name) == ImageNames.Parts(name).Length;
    }

    private IEnumerable<string> Folders(string root, int depth) =>
        FileFinder.Levels(root, depth, set.MayBeIn).SelectMany(level => level);
}
