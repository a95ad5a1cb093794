using HyperIqa.Data.Datasets.Published;
using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Datasets;

/// <summary>Loads a published data set by its name, or a table by its path. The images need not be there.</summary>
internal static class DatasetLoader
{
    public static Dataset Load(string nameOrTable, DatasetOptions options)
    {
        if (string.IsNullOrWhiteSpace(nameOrTable))
            throw new BiqaException($"No data set is named. Name a table, or one of {PublishedSets.Names}.");
        if (options.DataRoot is { } root)
        {
            if (!Directory.Exists(root))
                throw new BiqaException($"--data-root {root} is not a folder. {WhereToGet(nameOrTable)}");
            options = options with { DataRoot = Path.TrimEndingDirectorySeparator(Path.GetFullPath(root)) };
        }

        options = options with { IgnoreNearCopies = options.IgnoreNearCopies ?? false };
        var dataset = PublishedSets.Named(nameOrTable) is { } set
            ? LoadPublished(set, options)
            : LoadFile(nameOrTable, options);
        return options.SkipMissing ? WithoutMissing(dataset) : dataset;
    }

    /// <summary>The <see cref="Dataset.Name"/> that loading will give.</summary>
    public static string NameOf(string nameOrTable, DatasetOptions options)
    {
        if (PublishedSets.Named(nameOrTable) is { } named)
            return named.Name;
        if (SynthFolder.At(nameOrTable) is { } synthesised)
            return new DirectoryInfo(synthesised.Root).Name;
        var isLabelFile = File.Exists(nameOrTable) && !options.DescribesTable();
        return (isLabelFile ? PublishedSets.Owning(Path.GetFullPath(nameOrTable))?.Name : null)
            ?? Path.GetFileName(nameOrTable);
    }

    private static string WhereToGet(string name) => PublishedSets.Named(name)?.Directions ?? "Check the path.";

    private static Dataset LoadPublished(PublishedSet set, DatasetOptions options)
    {
        if (options.DescribesTable())
        {
            throw new BiqaException(
                $"{set.Name} has fixed columns. Leave out --sheet, --unrated and the column flags, "
                + "or give a table's path.");
        }

        var shared = Environment.GetEnvironmentVariable("BIQA_DATA");
        var roots = new[] { options.DataRoot, shared, "data" }
            .Where(root => !string.IsNullOrEmpty(root))
            .Select(root => Path.TrimEndingDirectorySeparator(Path.GetFullPath(root!)))
            .Distinct()
            .ToList();
        var found = roots.Select(root => (Root: root, Labels: SetFolders.FindLabels(set, root)));
        foreach (var (root, labels) in found.Concat(SetFolders.FindLabelsAbove(set, options.DataRoot)))
        {
            if (labels is null)
                continue;
            var dataset = SetFolders.Load(set, labels, root, options);
            if (options.DataRoot is null || options.DataRoot == root)
                return dataset with { Source = new(set.Name, options with { DataRoot = root }) };
            return dataset with
            {
                Source = new(set.Name, options),
                Notes = [$"{options.DataRoot} has no labels of {set.Name}, so {labels} is read.", .. dataset.Notes],
            };
        }
        throw new BiqaException(
            $"The labels of {set.Name} are not under {string.Join(" or ", roots)}. {set.Directions} "
            + "Name the folder with --data-root or BIQA_DATA.");
    }

    private static Dataset LoadFile(string path, DatasetOptions options)
    {
        if (SynthFolder.At(path)?.RequireFinished() is { } synthesised)
            return LoadSynthesised(synthesised, options);
        if (Directory.Exists(path))
        {
            throw new BiqaException(
                $"{path} is a folder. Give the path of the table in it, or pass it as --data-root and name one of "
                + $"{PublishedSets.Names}.");
        }
        if (!File.Exists(path))
            throw new BiqaException($"{path} is neither a file nor a known data set. Those are {PublishedSets.Names}.");

        var fullPath = Path.GetFullPath(path);
        var source = new DatasetSource(fullPath, options);
        if (options.DescribesTable() || PublishedSets.Owning(fullPath) is not { } set)
            return UserTable.Load(path, options) with { Source = source };
        var dataset = SetFolders.Load(set, fullPath, Path.GetDirectoryName(fullPath)!, options);
        return dataset with { Source = source, Notes = [$"{path} is read as {set.Title}.", .. dataset.Notes] };
    }

    private static Dataset LoadSynthesised(SynthFolder set, DatasetOptions options)
    {
        var folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(set.Root));
        var dataset = UserTable.Load(set.ImageTable, options with { KeepOutliers = true, Unrated = "none" });
        return dataset with
        {
            Name = Path.GetFileName(folder),
            Source = new(folder, options),
            Notes = [$"{set.Root}: {SynthFolder.ModelLabelled}", .. dataset.Notes],
        };
    }

    private static Dataset WithoutMissing(Dataset dataset)
    {
        var isThere = dataset.Images.ToLookup(image => DatasetCheck.LengthOf(image.Path) > 0);
        var absent = isThere[false].Select(image => image.Name).ToList();
        if (absent.Count == 0)
            return dataset;
        if (absent.Count == dataset.Images.Count)
            DatasetCheck.Require(dataset);
        var note = $"{dataset.Name}: left out {Wording.Count(absent.Count, "row")} without an image: "
            + $"{Wording.List(absent)}.";
        return dataset with
        {
            Images = [.. isThere[true]],
            Skipped = dataset.Skipped + absent.Count,
            Notes = [.. dataset.Notes, note],
        };
    }
}
