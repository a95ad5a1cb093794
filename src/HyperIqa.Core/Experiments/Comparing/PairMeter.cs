using HyperIqa.Core.FullReference;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Experiments.Comparing;

/// <param name="Values">One for each metric, or null when the pair has an error.</param>
internal sealed record MeasuredPair(ComparedPair Pair, double[]? Values);

/// <summary>Measures pairs in parallel. Each reference is prepared once, and kept only while it is needed.</summary>
internal static class PairMeter
{
    // The peak of all eight metrics on one pair. A large photo on each of many processors would fill any memory.
    private const long BytesPerPixel = 120;

    private static readonly MemoryGate Memory = new(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2);

    /// <param name="border">The pixels to cut off each edge of every image.</param>
    /// <param name="progress">Is told how many pairs are done.</param>
    /// <returns>In the order of <paramref name="pairs"/>.</returns>
    public static MeasuredPair[] Measure(
        IReadOnlyList<ComparedPair> pairs, IReadOnlyList<Metric> metrics, int border, int workers, Action<int> progress)
    {
        var jobs = pairs.Index().GroupBy(job => job.Item.Reference).SelectMany(group =>
        {
            var shared = group.Key is null ? null : new SharedReference(group.Key, metrics, border, group.Count());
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

    private static RgbImage Read(string path) =>
        ImageReader.Read(path, new ImageReadOptions { MaxMegapixels = PreparedReference.MaxMegapixels });

    private sealed class SharedReference(string path, IReadOnlyList<Metric> metrics, int border, int users)
    {
        private Lazy<TwoBackgroundReference>? prepared = new(() => Prepare(path, metrics, border));
        private int usersLeft = users;

        public MeasuredPair Measure(ComparedPair pair)
        {
            try
            {
                var image = Read(pair.Path);
                var bytes = BytesPerPixel * image.Width * image.Height;
                return new MeasuredPair(pair, Memory.Run(bytes, () => prepared!.Value.Compare(image)));
            }
            catch (UnreadableImageException error)
            {
                return new MeasuredPair(pair with { Error = error.Cause }, null);
            }
            finally
            {
                if (Interlocked.Decrement(ref usersLeft) == 0 && prepared!.IsValueCreated)
                {
                    prepared.Value.Dispose();
                    prepared = null;
                }
            }
        }

        private static TwoBackgroundReference Prepare(string path, IReadOnlyList<Metric> metrics, int border)
        {
            try
            {
                return new TwoBackgroundReference(Read(path), metrics, border);
            }
            catch (UnreadableImageException error)
            {
                throw new UnreadableImageException(path, $"its reference {path} cannot be used: {error.Cause}", error);
            }
        }
    }
}
