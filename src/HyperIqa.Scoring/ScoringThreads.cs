using System.Diagnostics;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Methods;

namespace HyperIqa.Scoring;

/// <summary>How the command, which owns its process, has a <see cref="QualityModel"/> spend it.</summary>
/// <param name="Images">How many will be scored. With fewer than there are threads, each gets several.</param>
/// <param name="WhileLarge">Is called before a very large image, and its result disposed of after it.</param>
internal sealed record ProcessPlan(int Images, Func<IDisposable> WhileLarge);

/// <summary>Shares the threads, and a GPU if there is one, among the images that are scored at once.</summary>
internal sealed class ScoringThreads : IDisposable
{
    private readonly SemaphoreSlim largeImage = new(1);
    private readonly Scorer scorer;
    private readonly ProcessPlan? plan;
    private readonly int threads;
    private readonly int threadsPerImage = 1;
    private readonly SemaphoreSlim decoders;
    private readonly DeviceThreads? device;
    private readonly Task loading = Task.CompletedTask;

    /// <param name="plan">Null in another's program, where each image gets one thread.</param>
    public ScoringThreads(Scorer scorer, int threads, ProcessPlan? plan)
    {
        this.scorer = scorer;
        this.threads = threads;
        this.plan = plan;
        decoders = new SemaphoreSlim(threads);
        var images = plan?.Images ?? int.MaxValue;
        ImagesAtOnce = Math.Min(images, scorer.Workers);
        if (scorer.Device != "cpu")
        {
            // While some images wait for the GPU, the others are decoded.
            device = new DeviceThreads(ImagesAtOnce);
            ImagesAtOnce = Math.Min(images, threads + ImagesAtOnce);
        }
        else if (plan is not null)
        {
            // The first image is decoded while the network loads.
            threadsPerImage = threads / ImagesAtOnce;
            loading = Task.Run(() => scorer.UseThreads(threadsPerImage));
        }
    }

    /// <summary>How many threads should call <see cref="Score"/>.</summary>
    public int ImagesAtOnce { get; }

    public QualityResult Score(
        ImageSource source, ImageReadOptions limits, bool map, bool explain, CancellationToken cancel)
    {
        if (source.CountPixels(limits) < ImageReader.LargePixels)
            return Run(threadsPerImage);

        // At full size the pixels stay in memory until the last tile is scored.
        largeImage.Wait(cancel);
        try
        {
            using var during = plan?.WhileLarge();
            return Run(plan is null ? 1 : threads);
        }
        finally
        {
            largeImage.Release();
        }

        QualityResult Run(int threadsOnCpu)
        {
            var clock = Stopwatch.StartNew();
            var input = Decode(source, explain, cancel);
            var decoding = clock.Elapsed;
            cancel.ThrowIfCancellationRequested();
            ImageScore With(int count)
            {
                scorer.UseThreads(count);
                return scorer.Score(input, map, explain, cancel);
            }
            return new QualityResult(device?.Run(() => With(1)) ?? With(threadsOnCpu))
            {
                Pixels = plan is null ? null : input.Image.Pixels,
                Decoding = decoding,
            };
        }
    }

    public void Dispose()
    {
        // A process that exits while a thread is inside a native library can crash.
        Task.WaitAny(loading);
        device?.Dispose();
        decoders.Dispose();
        largeImage.Dispose();
    }

    private ScorerInput Decode(ImageSource source, bool explain, CancellationToken cancel)
    {
        decoders.Wait(cancel);
        try
        {
            return scorer.Read(source.Decode, explain) with { Name = source.Name };
        }
        finally
        {
            decoders.Release();
        }
    }
}
