using HyperIqa.Data.Datasets;
using HyperIqa.Data.Inputs;
using HyperIqa.Data.Tables;

namespace HyperIqa.Core.Experiments.Competing;

/// <summary>The images that a competition is held on. None has a rating.</summary>
internal static class ImagePool
{
    public static List<RatedImage> Of(IEnumerable<string> files) =>
        [.. files.Select(path => Unrated(path.Replace(Path.DirectorySeparatorChar, '/'), Path.GetFullPath(path)))];

    /// <summary>A table's rows. Its paths start at the working folder, as those of predict do, or at its own.</summary>
    public static List<RatedImage> Of(ScoreTable table, string? dataRoot, ICollection<string> notes)
    {
        if (dataRoot is not null && !Directory.Exists(dataRoot))
            throw new BiqaException($"--data-root {dataRoot} is not a folder. Check the path.");
        var names = table.Rows.Select(row => row.Name).Distinct().ToList();
        var beside = Path.GetDirectoryName(Path.GetFullPath(table.Path))!;
        var root = dataRoot ?? (names.Any(ImageFinder.Exists) ? "." : beside);
        var files = TableImages.Locate(Path.GetFullPath(root), names, notes);
        return [.. names.Select(name => Unrated(name, files.PathOf(name)))];
    }

    private static RatedImage Unrated(string name, string path) => new(name, path, Mos: double.NaN);
}
