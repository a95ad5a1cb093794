using HyperIqa.Core.FullReference;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Experiments.Comparing;

/// <param name="Measurement">Null when the pair has an error.</param>
internal sealed record MeasuredPair(ComparedPair Pair, Measurement? Measurement);

/// <summary>Measures pairs in parallel. Each reference is prepared once, and kept only while it is needed.</summary>
internal static class PairMeter
{
    /// <param name="border">The pixels to cut off each edge of every image.</param>
    /// <param name="progress">Is told how many pairs are done.</param>
    /// <returns>In the order of <paramref name="pairs"/>.</returns>
    public static MeasuredPair[] Measure(
        IReadOnlyList<ComparedPair> pairs, IReadOnlyList<Metric> metrics, int border, int workers, Action<int> progress)
    {
        var jobs = pairs.Index().GroupBy(job => job.Item.Reference).SelectMany(group =>
        {
            var shared = group.Key is { } path
                ? new SharedReference(new Reference(new ImageInput(path, path), metrics, border), group.Count())
                : null;
            return group.Select(job => (job.Index, Pair: job.Item, Reference: shared));
        }).ToArray();

        Libtorch.Load();
        var done = 0;
        var results = Workers.Map(
            jobs.Length,
            workers,
            at =>
            {
                var (_, pair, reference) = jobs[at];
                var result = reference?.Measure(pair) ?? new MeasuredPair(pair, null);
                progress(Interlocked.Increment(ref done));
                return result;
            },
            CancellationToken.None);
        Array.Sort([.. jobs.Select(job => job.Index)], results);
        return results;
    }

    private sealed class SharedReference(Reference reference, int users)
    {
        private Reference? reference = reference;
        private int usersLeft = users;

        public MeasuredPair Measure(ComparedPair pair)
        {
            try
            {
                return new MeasuredPair(pair, reference!.Compare(new ImageInput(pair.Path, pair.Path)));
            }
            catch (UnreadableImageException error)
            {
                return new MeasuredPair(pair with { Error = error.Cause }, null);
            }
            finally
            {
                if (Interlocked.Decrement(ref usersLeft) == 0)
                    Interlocked.Exchange(ref reference, null)!.Dispose();
            }
        }
    }
}
