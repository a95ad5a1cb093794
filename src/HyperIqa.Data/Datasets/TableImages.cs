using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Datasets;

/// <summary>Where the images that a user's table names are.</summary>
/// <param name="prefix">The start of another machine's full paths, which <paramref name="folder"/> replaces.</param>
internal sealed class TableImages(FileFinder finder, string folder, string prefix)
{
    private const int SampleSize = 200;

    /// <summary>
    /// Under <paramref name="root"/>, as the names say. If none is there, the one subfolder that has them serves, and
    /// full paths lose the folders that they all start with.
    /// </summary>
    public static TableImages Locate(string root, IReadOnlyList<string> names, ICollection<string> notes)
    {
        var finder = new FileFinder();
        var asWritten = new TableImages(finder, root, "");
        if (names.Count == 0 || names.Any(asWritten.Has))
            return asWritten;

        var sample = names.Where((_, index) => index % (1 + names.Count / SampleSize) == 0).ToList();
        IEnumerable<(string Folder, string Prefix)> others = names.All(ImageNames.IsAbsolute)
            ? SharedStarts(names).Select(start => (root, start))
            : FileFinder.Levels(root, 1).Skip(1).SelectMany(level => level.Take(SampleSize), (_, each) => (each, ""));
        var holding =
            others.Where(place => sample.Any(new TableImages(finder, place.Folder, place.Prefix).Has)).ToList();
        if (holding is not [var (found, dropped)])
        {
            if (holding.Count > 1)
            {
                notes.Add($"Files with the table's names are in {Wording.List(holding.Select(each => each.Folder))}. "
                    + "Choose a folder with --data-root.");
            }
            return asWritten;
        }
        notes.Add($"The images are not in {(dropped.Length > 0 ? dropped : root)}, so those in {found} are used.");
        return new TableImages(finder, found, dropped);
    }

    public bool Has(string name) => finder.Find(folder, Relative(name)) is not null;

    public string PathOf(string name) =>
        finder.Find(folder, Relative(name)) ?? Path.GetFullPath(Relative(name), folder);

    private static IEnumerable<string> SharedStarts(IReadOnlyList<string> names) =>
        Enumerable.Range(1, names[0].Length)
            .Where(length => names[0][length - 1] == '/')
            .Select(length => names[0][..length])
            .TakeWhile(start => names.All(name => name.StartsWith(start, StringComparison.Ordinal)));

    private string Relative(string name) =>
        name.StartsWith(prefix, StringComparison.Ordinal) ? name[prefix.Length..] : name;
}
