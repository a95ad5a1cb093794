using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Datasets.Published;

/// <summary>Finds a published set's labels and loads it, however many folders unpacking put around them.</summary>
internal static class SetFolders
{
    private const int LabelDepth = 4;

    /// <summary>The label file nearest to <paramref name="root"/>, if there is one.</summary>
    public static string? FindLabels(PublishedSet set, string root)
    {
        var finder = new FileFinder();
        foreach (var level in FileFinder.Levels(root, LabelDepth, set.MayBeIn))
        {
            var found = level.Select(folder => LabelsIn(set, folder, finder)).OfType<string>().ToList();
            var underItsName = found.FindAll(path => ImageNames.Parts(Path.GetRelativePath(root, path))
                .Contains(set.Name, StringComparer.OrdinalIgnoreCase));
            if (underItsName.Count == 1)
                return underItsName[0];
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

    /// <summary>Where <paramref name="images"/> is the folder of images, its labels may lie beside it.</summary>
    public static IEnumerable<(string Root, string? Labels)> FindLabelsAbove(PublishedSet set, string? images)
    {
        if (Path.GetDirectoryName(images) is not { } parent)
            yield break;
        yield return (parent, LabelsIn(set, parent, new FileFinder()));
        yield return (parent, LabelsIn(set, Path.Combine(parent, set.LabelFolder ?? ""), new FileFinder()));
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

        var home = Path.GetFileName(labels.Folder).Equals(set.LabelFolder, StringComparison.OrdinalIgnoreCase)
            ? Path.GetDirectoryName(labels.Folder)!
            : labels.Folder;
        List<string> places = options.DataRoot is { } given && given != root ? [given, home] : [home];
        if (set.LabelsComeApart && home.Length > root.Length)
            places.Add(Path.GetDirectoryName(home)!);

        var images = new SetImages(set, places, labels.Notes);
        var image = images.Locate(set.ImageFolders, [.. rows.Select(row => row.Name)]);
        var copies = labels.ReferenceCopies.ToLookup(each => each.Reference, each => image(each.Copy));
        var references = LocateReferences(images, set.ReferenceFolders, rows, copies);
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

    private static string? LabelsIn(PublishedSet set, string folder, FileFinder finder) =>
        set.LabelFiles.Select(name => finder.Find(folder, name)).OfType<string>().FirstOrDefault(set.Owns);

    private static Dictionary<string, string> LocateReferences(
        SetImages images, string[] folders, List<RatedImage> rows, ILookup<string, string> copies)
    {
        var names = rows.Select(row => row.Reference).OfType<string>().Distinct().ToList();
        if (names.Count == 0)
            return [];
        var reference = images.Locate(folders, names);
        return names.ToDictionary(
            name => name, name => copies[name].Prepend(reference(name)).FirstOrDefault(File.Exists, reference(name)));
    }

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
