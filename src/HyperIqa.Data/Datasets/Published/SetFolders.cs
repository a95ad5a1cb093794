using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Datasets.Published;

/// <summary>Finds a published set's labels and images, however many folders unpacking put around them.</summary>
internal static class SetFolders
{
    private const int LabelDepth = 4;
    private const int ImageDepth = 3;

    /// <summary>The label file nearest to <paramref name="root"/>, if there is one.</summary>
    public static string? FindLabels(PublishedSet set, string root)
    {
        var finder = new FileFinder();
        foreach (var level in FileFinder.Levels(root, LabelDepth, folder => !IsTwin(set, folder)))
        {
            var found = level
                .Select(folder => set.LabelFiles.Select(name => finder.Find(folder, name))
                    .FirstOrDefault(path => path is not null && set.Owns(path)))
                .OfType<string>()
                .ToList();
            if (found.Count > 1)
            {
                throw new BiqaException(
                    $"{root} holds {set.Name} more than once: {Wording.List(found)}. Choose one with --data-root.");
            }
            if (found.Count == 1)
                return found[0];
        }
        return null;
    }

    /// <param name="root">The folder under which the labels were found.</param>
    public static Dataset Load(PublishedSet set, string labelPath, string root, DatasetOptions options)
    {
        if (options.HigherIsBetter == !set.HigherIsBetter)
        {
            var (right, wrong) = set.HigherIsBetter ? ("higher", "lower") : ("lower", "higher");
            throw new BiqaException($"In {set.Name}, {right} is better. Leave out --{wrong}-is-better.");
        }

        var labels = new LabelFile(labelPath, options.SkipBadRows);
        var rows = set.Read(labels).ToList();
        if (rows.Count == 0)
            throw new BiqaException($"{labelPath} lists no images. Download it again.");

        var home = Path.GetFileName(labels.Folder).ToLowerInvariant() is "data" or "annotations"
            && set.Layout.Contains(Path.GetFileName(labels.Folder) + "/", StringComparison.OrdinalIgnoreCase)
                ? Path.GetDirectoryName(labels.Folder)!
                : labels.Folder;
        List<string> places = options.DataRoot is { } given && given != root ? [given, home] : [home];
        if (set.LabelsComeApart && home.Length > root.Length)
            places.Add(Path.GetDirectoryName(home)!);

        var finder = new FileFinder();
        var image = Locate(set, finder, places, set.ImageFolders, [.. rows.Select(row => row.Name)]);
        var references = LocateReferences(set, finder, places, rows, labels, image);
        var dataset = new Dataset(
            set.Name,
            rows.ConvertAll(row => row with
            {
                Path = image(row.Name),
                Reference = row.Reference is null ? null : references[row.Reference],
            }),
            set.HigherIsBetter)
        {
            Labels = labelPath,
            Skipped = labels.Skipped,
            Notes = labels.Notes,
        };
        return set.TypesHaveFolders ? TypesPresent(dataset) : dataset;
    }

    private static bool IsTwin(PublishedSet set, string folder)
    {
        var name = Wording.Key(Path.GetFileName(folder));
        return set.Twin is not null && name.Contains(set.Twin) && !name.Contains(set.Name);
    }

    private static Dictionary<string, string> LocateReferences(
        PublishedSet set,
        FileFinder finder,
        List<string> places,
        List<RatedImage> rows,
        LabelFile labels,
        Func<string, string> image)
    {
        var names = rows.Select(row => row.Reference).OfType<string>().Distinct().ToList();
        if (names.Count == 0)
            return [];
        var reference = Locate(set, finder, places, set.ReferenceFolders, names);
        var copies = labels.ReferenceCopies.ToLookup(each => each.Reference, each => image(each.Copy));
        return names.ToDictionary(
            name => name, name => copies[name].Prepend(reference(name)).FirstOrDefault(File.Exists, reference(name)));
    }

    /// <summary>
    /// Takes the first place that has any of the files, and there the folder that has most. One folder serves for
    /// all, so that two sizes of a set are never mixed.
    /// </summary>
    /// <returns>From a name to where its file is, or should be.</returns>
    private static Func<string, string> Locate(
        PublishedSet set, FileFinder finder, List<string> places, string[] folderNames, List<string> names)
    {
        var sample = names.Where((_, index) => index % (1 + names.Count / 1000) == 0).ToList();
        foreach (var place in places)
        {
            var folders = FileFinder.Levels(place, ImageDepth, folder => !IsTwin(set, folder))
                .SelectMany(level => level)
                .ToList();
            var best = folderNames
                .SelectMany(wanted => folders.Where(folder => IsCalled(folder, wanted)))
                .Select(folder => Search(finder, [.. FileFinder.Levels(folder, 2).SelectMany(level => level)]))
                .Append(Search(finder, [place]))
                .Select(find => (Find: find, Hits: sample.Count(name => find(name) is not null)))
                .MaxBy(each => each.Hits);
            if (best.Hits > 0)
            {
                var found = sample.First(name => best.Find(name) is not null);
                var folder = ImageNames.Parts(found).Aggregate(best.Find(found)!, (path, _) => $"{path}/..");
                return name => best.Find(name) ?? Path.GetFullPath(name, folder);
            }
        }
        var expected = Path.Combine(places[0], folderNames[0] == "*" ? "" : folderNames[0]);
        return name => Path.GetFullPath(name, expected);
    }

    /// <summary>"*" stands for any folder, in a set that has no folder for all its images.</summary>
    private static bool IsCalled(string folder, string name) =>
        name == "*" || Path.GetFileName(folder).Equals(name, StringComparison.OrdinalIgnoreCase);

    private static Func<string, string?> Search(FileFinder finder, string[] folders) =>
        name => folders.Select(folder => finder.Find(folder, name)).FirstOrDefault(path => path is not null);

    private static Dataset TypesPresent(Dataset dataset)
    {
        var present = dataset.Images.Where(image => File.Exists(image.Path)).Select(image => image.Type!).ToHashSet();
        var kept = dataset.Images.Where(image => present.Contains(image.Type!)).ToList();
        if (kept.Count == 0 || kept.Count == dataset.Images.Count)
            return dataset;
        var absent = dataset.Images.Select(image => image.Type!).Distinct().Except(present);
        var note = $"{dataset.Name}: there are no images of {Wording.List(absent)}, so only {kept.Count} of the "
            + $"{dataset.Images.Count} rows are used. Figures on this part are not the whole set's.";
        return dataset with
        {
            Images = kept,
            Skipped = dataset.Skipped + dataset.Images.Count - kept.Count,
            Notes = [.. dataset.Notes, note],
        };
    }
}
