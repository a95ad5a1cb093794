using System.Collections.Concurrent;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Data.Tables;

namespace HyperIqa.Core.Synthesis;

/// <param name="Images">By the names of their references, each reference first.</param>
/// <param name="Kept">How many references were done before this run.</param>
/// <param name="Failures">A message for each file that no reference could be made from.</param>
internal sealed record SynthOutcome(IReadOnlyList<SynthImage> Images, int Kept, IReadOnlyList<string> Failures);

/// <summary>Fills a set's folder. Processes that are given different files can share one.</summary>
internal sealed class Synthesiser(SynthFolder folder, SynthSettings settings, int workers, IProgressListener progress)
{
    // With the longest names, the tables then stay under the 256 MB that can be read back.
    public const int MaxImages = 500_000;
    public const int MaxPairs = 900_000;

    /// <summary>Starts a set in a new or empty folder, or checks that the set there has these settings.</summary>
    public void Start()
    {
        // Listed before the settings are looked for, since another shard may be starting the set just now.
        var isEmpty = !File.Exists(folder.Root) && (!Directory.Exists(folder.Root)
            || Directory.GetFileSystemEntries(folder.Root).Select(Path.GetFileName)
                .All(name => name!.StartsWith('.') || name.EndsWith(".partial", StringComparison.Ordinal)));
        if (File.Exists(folder.Settings))
            settings.RequireSameAs(folder);
        else if (isEmpty)
            settings.Save(folder);
        else
            throw new BiqaException($"{folder.Root} is neither a set nor an empty folder. Pass another --out.");
    }

    /// <summary>Makes the images of those files that the set does not have yet.</summary>
    /// <param name="isWhole">Whether these are all the set's files, and not one shard's.</param>
    public SynthOutcome Make(IReadOnlyList<string> files, bool isWhole, CancellationToken cancel)
    {
        var failures = new ConcurrentBag<string>();
        var sources = Distinct(Workers.Map(
            files.Count, workers, at => Attempt(() => SourceImage.Identify(files[at]), failures), cancel));
        if (isWhole && sources.Count > 0)
            RefuseOtherReferences(sources);

        var groups = sources.Select(source => new ReferenceGroup(folder, settings, source)).ToList();
        var images = groups.Select(group => group.Load()).ToArray();
        var pending = Enumerable.Range(0, groups.Count).Where(at => images[at] is null).ToList();
        var done = 0;
        var total = pending.Count * (settings.PerReference + 1);
        progress.Report("images", done, total);
        Workers.Map(pending.Count, workers, at => images[pending[at]] = MakeGroup(groups[pending[at]]), cancel);
        return new SynthOutcome(
            [.. images.SelectMany(group => group ?? [])],
            groups.Count - pending.Count,
            [.. failures.Order(StringComparer.Ordinal)]);

        IReadOnlyList<SynthImage>? MakeGroup(ReferenceGroup group) =>
            Attempt(() => group.Make(Advance, cancel), failures);

        void Advance()
        {
            var count = Interlocked.Increment(ref done);

            // A set that grows is not finished until its table is written again.
            if (count == 1)
                File.Delete(folder.ImageTable);
            progress.Report("images", count, total);
        }
    }

    /// <summary>Draws the pairs and writes the tables.</summary>
    public SynthSet Finish(IReadOnlyList<SynthImage> images, int pairsPerReference)
    {
        var pairs = PairSampler.Sample(images, pairsPerReference, settings.Seed);
        var set = new SynthSet(Path.GetFullPath(folder.Root), images, pairs);
        SynthTables.Write(set);
        return set;
    }

    private static T? Attempt<T>(Func<T> work, ConcurrentBag<string> failures)
        where T : class
    {
        try
        {
            return work();
        }
        catch (UnreadableImageException error)
        {
            failures.Add(error.Message);
            return null;
        }
    }

    /// <summary>One picture as two references would fall on both sides of a split.</summary>
    private List<SourceImage> Distinct(SourceImage?[] sources)
    {
        var alike = sources.OfType<SourceImage>()
            .OrderBy(source => source.Name, StringComparer.Ordinal)
            .GroupBy(source => source.Hash)
            .ToList();
        var copies = alike.SelectMany(same => same.Skip(1)).Select(copy => copy.Path).ToList();
        if (copies.Count > 0)
            progress.Note($"note: left out as copies of other references: {Wording.List(copies, 3)}.");
        return [.. alike.Select(same => same.First())];
    }

    private void RefuseOtherReferences(List<SourceImage> sources)
    {
        var hashes = sources.Select(source => source.Hash).ToHashSet();
        var others = (Directory.Exists(folder.Images) ? Directory.GetDirectories(folder.Images) : [])
            .Where(path => !Path.GetFileName(path).StartsWith('.'))
            .Where(path => !hashes.Contains(path[(path.LastIndexOf('-') + 1)..]))
            .Order(StringComparer.Ordinal)
            .ToList();
        if (others.Count > 0)
        {
            throw new BiqaException(
                $"{folder.Root} has references whose files were not named, or have changed: {Wording.List(others, 3)}. "
                + "Name their files too, delete those folders, or pass another --out.");
        }
    }
}
