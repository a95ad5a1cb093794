using System.Security.Cryptography;
using HyperIqa.Data.Datasets.Published;
using HyperIqa.Data.Files;
using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Datasets;

/// <summary>What is on disk for a data set: which images are missing, and which are the same file.</summary>
/// <param name="Empty">Files of no bytes, as a failed download leaves them.</param>
/// <param name="Identical">Each set of two or more rows with the same bytes.</param>
/// <param name="FirstCopies">For an image or a reference that has copies, the path of the first of them.</param>
internal sealed record DatasetCheck(
    IReadOnlyList<RatedImage> Missing,
    IReadOnlyList<RatedImage> Empty,
    IReadOnlyList<IReadOnlyList<RatedImage>> Identical,
    IReadOnlyDictionary<string, string> FirstCopies)
{
    private const int ProbeLength = 4096;

    public static DatasetCheck Run(Dataset dataset)
    {
        var images = dataset.Images;
        var paths = images.SelectMany(image => image.Files()).Distinct().ToList();
        var lengths = paths.ToDictionary(path => path, LengthOf);
        var hashes = new FileHashes();

        // Uncompressed images of one size all have one length, so a probe comes before the whole file is read.
        var firstCopies = Alike(paths.Where(path => lengths[path] > 0), path => lengths[path])
            .SelectMany(same => Alike(same, Probe))
            .SelectMany(same => Alike(same, path => Convert.ToHexString(hashes.Of(path))))
            .SelectMany(same => same, (same, path) => (path, same[0]))
            .ToDictionary();
        var present = images.Where(image => lengths[image.Path] > 0);
        return new DatasetCheck(
            [.. images.Where(image => lengths[image.Path] is null)],
            [.. images.Where(image => lengths[image.Path] == 0)],
            [.. Alike(present, image => firstCopies.GetValueOrDefault(image.Path, image.Path))],
            firstCopies);
    }

    /// <summary>A key that two of the data set's files share if they have the same bytes, and only then.</summary>
    public string ContentOf(string path) => FirstCopies.GetValueOrDefault(path, path);

    /// <summary>Runs the check, and throws if an image is missing or empty.</summary>
    public static DatasetCheck Require(Dataset dataset)
    {
        var check = Run(dataset);
        var total = dataset.Images.Count;
        if (check.Missing.Count == total && total > 0)
        {
            var labels = PublishedSets.Named(dataset.Name) is null
                ? ""
                : $", and that of the labels, {Path.GetDirectoryName(dataset.Labels)}, with BIQA_DATA";
            throw new BiqaException(
                $"{dataset.Name}: none of the {total} images is there; the first should be {check.Missing[0].Path}. "
                + $"Unpack them there, or name their folder with --data-root{labels}.");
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
    public static long? LengthOf(string path) => FileHashes.Target(path)?.Length;

    private static string Paths(IEnumerable<RatedImage> images) => Wording.List(images.Select(image => image.Path), 3);

    private static IEnumerable<List<T>> Alike<T, TKey>(IEnumerable<T> items, Func<T, TKey> key) =>
        items.GroupBy(key).Select(same => same.ToList()).Where(same => same.Count > 1);

    private static string Probe(string path)
    {
        using var file = File.OpenHandle(path);
        Span<byte> middle = stackalloc byte[ProbeLength];
        var count = RandomAccess.Read(file, middle, RandomAccess.GetLength(file) / 2);
        return Convert.ToHexString(SHA256.HashData(middle[..count]));
    }
}
