using System.Collections.Concurrent;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images.Similarity;
using HyperIqa.Data.Tables;

namespace HyperIqa.Core.Experiments;

/// <summary>Finds the rows of data sets that show the same picture. It decodes each file once.</summary>
internal sealed class NearCopyFinder(int threads, IProgressListener progress, CancellationToken cancel)
{
    private readonly ConcurrentDictionary<string, ImageSignature?> signatures = [];

    /// <summary>A reference stands for its distorted versions, which may be too ruined to know again.</summary>
    public static string PictureOf(RatedImage row) => File.Exists(row.Reference) ? row.Reference : row.Path;

    /// <returns>Each set of rows whose pictures are near copies, and not all one file's bytes.</returns>
    public List<RatedImage[]> Find(Dataset dataset, DatasetCheck check)
    {
        if (dataset.Source?.Options.IgnoreNearCopies == true)
        {
            progress.Note($"warning: {dataset.Name}: near copies are not looked for, so a split may part them.");
            return [];
        }
        var files = dataset.Images.OrderBy(row => row.Name, StringComparer.Ordinal)
            .GroupBy(row => check.ContentOf(PictureOf(row))).ToList();
        var done = 0;
        var firsts = NearCopies.Find(Workers.Map(files.Count, threads, at =>
        {
            var signature = signatures.GetOrAdd(files[at].Key, ImageSignature.Read);
            progress.Report("looking for near copies", Interlocked.Increment(ref done), files.Count);
            return signature;
        }, cancel));
        return
        [
            .. files.Index().GroupBy(file => firsts[file.Index], file => file.Item)
                .Where(alike => alike.Count() > 1)
                .Select(alike => alike.SelectMany(rows => rows).ToArray()),
        ];
    }

    /// <summary>Requires every image, and gives the groups that a split of this data set must keep whole.</summary>
    /// <returns>The key of each image's group, by the image's name.</returns>
    public Dictionary<string, string> Groups(Dataset dataset)
    {
        var check = DatasetCheck.Require(dataset);
        var copies = Find(dataset, check);
        if (copies.Count > 0)
        {
            progress.Note(
                $"note: {dataset.Name}: {copies.Sum(rows => rows.Length)} images are near copies of "
                + $"{Wording.Count(copies.Count, "picture")}, each of which is one group. biqa dataset lists them.");
        }
        return Leaks.Groups(dataset, check, copies);
    }
}
