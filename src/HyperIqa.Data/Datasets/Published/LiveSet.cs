using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Datasets.Published;

/// <summary>Release 2 of the LIVE database. Its labels name no files: their order says which image is meant.</summary>
internal static class LiveSet
{
    private const string Realigned = "dmos_realigned.mat";

    private static readonly (string Folder, int Count)[] Folders =
        [("jp2k", 227), ("jpeg", 233), ("wn", 174), ("gblur", 174), ("fastfading", 174)];

    private static readonly string[] CsvColumns = ["distorted_path", "dmos_realigned", "reference_path"];

    public static PublishedSet Live { get; } = new()
    {
        Name = "live",
        Title = "LIVE",
        Publisher = "the University of Texas at Austin (Sheikh, Wang, Cormack and Bovik), "
            + "live.ece.utexas.edu/research/Quality",
        Layout = $"{Realigned} or dmos.mat, refnames_all.mat, refimgs/, and any of jp2k/, jpeg/, wn/, gblur/ and "
            + "fastfading/",
        LabelFiles = [Realigned, "dmos.mat", "dmos.csv"],
        ImageFolders = [],
        ReferenceFolders = ["refimgs"],
        HigherIsBetter = false,
        TypesHaveFolders = true,
        Owns = path => path.EndsWith(".mat", StringComparison.OrdinalIgnoreCase)
            || LabelFile.HasColumns(path, CsvColumns),
        Read = labels => labels.HasExtension(".csv") ? ReadCsv(labels) : ReadMat(labels),
    };

    private static List<RatedImage> ReadMat(LabelFile labels)
    {
        var file = MatFile.Read(labels.Path);
        var scores = file.Numbers(labels.IsNamed(Realigned) ? "dmos_new" : "dmos");
        var isOriginal = file.Numbers("orgs");
        if (!labels.IsNamed(Realigned))
            labels.Notes.Add($"{labels.Path} has the scores before realignment. For those after, add {Realigned}.");

        var names = Folders
            .SelectMany(each => Enumerable.Range(1, each.Count), (each, number) => $"{each.Folder}/img{number}.bmp")
            .ToList();
        var references = ReadReferences(labels, names);
        if (scores.Length != names.Count || isOriginal.Length != names.Count || references.Count != names.Count)
        {
            throw new BiqaException(
                $"{labels.Path}: LIVE has {names.Count} rows, but here are {scores.Length} scores, {isOriginal.Length} "
                + $"flags in orgs and {references.Count} references. Download release 2 again.");
        }
        return
        [
            .. names.Select((name, row) => ToImage(labels, name, scores[row], references[row], isOriginal[row] != 0))
                .OfType<RatedImage>(),
        ];
    }

    /// <summary>From refnames_all.mat, or else from the info.txt in each folder: reference, image, strength.</summary>
    private static List<string?> ReadReferences(LabelFile labels, List<string> names)
    {
        if (labels.Beside("refnames_all.mat") is { } all)
            return [.. MatFile.Read(all).Texts("refnames_all")];

        var references = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var (folder, _) in Folders)
        {
            foreach (var row in labels.Beside($"{folder}/info.txt") is { } info ? Sheet.Read(info).Rows : [])
                references[$"{folder}/{row[1].Text}"] = row[0].Text;
        }

        // An image without its reference could land on the wrong side of a split.
        var unlisted = names.Where(name => !references.ContainsKey(name));
        if (references.Count == 0 || unlisted.Any(name => labels.Beside(name) is not null))
            labels.RequireBeside("refnames_all.mat");
        return names.ConvertAll(name => references.GetValueOrDefault(name));
    }

    /// <summary>A third party's table of all 982 rows of the MATLAB files. Originals score 0.</summary>
    private static List<RatedImage> ReadCsv(LabelFile labels) => labels.ReadColumns(
        Sheet.Read(labels.Path),
        CsvColumns,
        row => ToImage(labels, row.Name(0), row.Number(1), Path.GetFileName(row.Name(2)), row.Number(1) == 0));

    private static RatedImage? ToImage(LabelFile labels, string name, double dmos, string? reference, bool isOriginal)
    {
        if (isOriginal && reference is not null)
            labels.ReferenceCopies.Add((reference, name));
        return isOriginal
            ? null
            : new RatedImage(name, name, dmos) { Reference = reference, Group = reference, Type = name.Split('/')[0] };
    }
}
