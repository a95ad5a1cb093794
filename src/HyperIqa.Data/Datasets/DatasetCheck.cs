using System.Security.Cryptography;
using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Datasets;

/// <summary>What is on disk for a data set: which images are missing, and which are the same file.</summary>
/// <param name="Empty">Files of no bytes, as a failed download leaves them.</param>
/// <param name="ContentIds">For each row, the index of the first row with the same bytes, or else its own.</param>
/// <param name="Identical">Each set of two or more rows with the same bytes.</param>
/// <param name="Leaks">The groups and identical files that the data set's own split puts on more than one side.</param>
internal sealed record DatasetCheck(
    IReadOnlyList<RatedImage> Missing,
    IReadOnlyList<RatedImage> Empty,
    IReadOnlyList<int> ContentIds,
    IReadOnlyList<IReadOnlyList<RatedImage>> Identical,
    IReadOnlyList<string> Leaks)
{
    private const int ProbeLength = 4096;

    public static DatasetCheck Run(Dataset dataset)
    {
        var images = dataset.Images;
        var rows = Enumerable.Range(0, images.Count).ToList();
        var lengths = images.Select(image => LengthOf(image.Path)).ToList();
        var ids = rows.ToArray();

        // Uncompressed images of one size all have one length, so a probe comes before the whole file is read.
        var identical = Alike(rows.Where(row => lengths[row] > 0), row => lengths[row])
            .SelectMany(same => Alike(same, row => Probe(images[row].Path)))
            .SelectMany(same => Alike(same, row => Hash(images[row].Path)))
            .OrderBy(same => same[0])
            .ToList();
        foreach (var same in identical)
            same.ForEach(row => ids[row] = same[0]);

        List<IReadOnlyList<RatedImage>> copies = [.. identical.Select(same => same.ConvertAll(row => images[row]))];
        return new DatasetCheck(
            [.. images.Where((_, row) => lengths[row] is null)],
            [.. images.Where((_, row) => lengths[row] == 0)],
            ids,
            copies,
            [.. FindLeaks(images, copies)]);
    }

    /// <summary>Runs the check, and throws if an image is missing or empty.</summary>
    public static DatasetCheck Require(Dataset dataset)
    {
        var check = Run(dataset);
        var total = dataset.Images.Count;
        if (check.Missing.Count == total && total > 0)
        {
            throw new BiqaException(
                $"{dataset.Name}: none of the {total} images is there; the first should be {check.Missing[0].Path}. "
                + "Unpack them there, or name their folder with --data-root.");
        }
        if (check.Missing.Count > 0)
        {
            throw new BiqaException(
                $"{dataset.Name}: {check.Missing.Count} of {total} images {(check.Missing.Count == 1 ? "is" : "are")} "
                + $"missing: {Paths(check.Missing)}. Restore the files, or pass --skip-missing to do without.");
        }
        return check.Empty.Count == 0
            ? check
            : throw new BiqaException(
                $"{dataset.Name} has {Wording.Count(check.Empty.Count, "empty file")}: {Paths(check.Empty)}. "
                + "Restore the files, or pass --skip-missing to do without.");
    }

    /// <returns>Null for a missing file or a broken link.</returns>
    public static long? LengthOf(string path)
    {
        var file = new FileInfo(path);
        if (file.Exists && file.LinkTarget is not null)
            file = (FileInfo)file.ResolveLinkTarget(returnFinalTarget: true)!;
        return file.Exists ? file.Length : null;
    }

    private static string Paths(IEnumerable<RatedImage> images) => Wording.List(images.Select(image => image.Path), 3);

    private static IEnumerable<List<int>> Alike<T>(IEnumerable<int> rows, Func<int, T> key) =>
        rows.GroupBy(key).Select(same => same.ToList()).Where(same => same.Count > 1);

    private static string Probe(string path)
    {
        using var file = File.OpenHandle(path);
        Span<byte> middle = stackalloc byte[ProbeLength];
        var count = RandomAccess.Read(file, middle, RandomAccess.GetLength(file) / 2);
        return Convert.ToHexString(SHA256.HashData(middle[..count]));
    }

    private static string Hash(string path)
    {
        using var file = File.OpenRead(path);
        return Convert.ToHexString(SHA256.HashData(file));
    }

    private static IEnumerable<string> FindLeaks(
        IReadOnlyList<RatedImage> images, IEnumerable<IReadOnlyList<RatedImage>> copies)
    {
        var groups = images.Where(image => (image.Group ?? image.Reference) is not null)
            .GroupBy(image => image.Group ?? image.Reference!);
        return groups.Where(Straddles)
            .Select(group => group.Key)
            .Concat(copies.Where(Straddles).Select(same => Wording.List(same.Select(image => image.Name))));

        static bool Straddles(IEnumerable<RatedImage> together) => together.DistinctBy(each => each.Subset).Count() > 1;
    }
}
