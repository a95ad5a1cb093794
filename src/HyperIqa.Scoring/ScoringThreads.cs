using HyperIqa.Scoring.Methods;

namespace HyperIqa.Scoring;

/// <summary>How the command, which owns its process, has a <see cref="QualityModel"/> spend it.</summary>
/// <param name="Images">How many will be scored. With fewer than there are threads, each gets several.</param>
/// <param name="WhileLarge">It is called before a very large image, and its result is disposed of after it.</param>
internal sealed record ProcessPlan(int Images, Func<IDisposable>? WhileLarge = null);

/// <summary>Shares the threads, and a GPU if there is one, among the images that are scored at once.</summary>
internal sealed class ScoringThreads : IDisposable
{
    private readonly SemaphoreSlim largeImage = new(1);
    private readonly Engine engine;
    private readonly ProcessPlan? plan;
    private readonly int threads;
    private readonly int threadsPerImage = 1;
    private readonly DeviceThreads? device;
    private readonly Task loading = Task.CompletedTask;

    /// <param name="plan">Null in another's program, where each image gets one thread.</param>
    public ScoringThreads(Engine engine, int threads, ProcessPlan? plan)
    {
        this.engine = engine;
        this.threads = threads;
        this.plan = plan;
        var images = plan?.Images ?? int.MaxValue;
        ImagesAtOnce = Math.Min(images, engine.Workers);
        if (engine.Device != "cpu")
        {
            // While some images wait for the GPU, the others are decoded.
            device = new DeviceThreads(ImagesAtOnce);
            ImagesAtOnce = Math.Min(images, threads + ImagesAtOnce);
        }
        else if (plan is not null)
        {
            // The first image is decoded while the network loads.
            threadsPerImage = threads / ImagesAtOnce;
            loading = Task.Run(() => engine.UseThreads(threadsPerImage));
        }
    }

    /// <summary>How many threads it takes to keep the model busy.</summary>
    public int ImagesAtOnce { get; }

    /// <summary>Does all the work on a large image, whose pixels may stay in memory until its last tile.</summary>
    public T OneAtATime<T>(Func<T> work, CancellationToken cancel)
    {
        largeImage.Wait(cancel);
        try
        {
            using var during = plan?.WhileLarge?.Invoke();
            return work();
        }
        finally
        {
            largeImage.Release();
        }
    }

    /// <summary>Runs the network on a GPU's thread, or on this one with its share of the processors.</summary>
    public ImageScore Run(Func<ImageScore> score, bool isLarge)
    {
        ImageScore With(int count)
        {
            engine.UseThreads(count);
            return score();
        }
        return device?.Run(() => With(1)) ?? With(isLarge && plan is not null ? threads : threadsPerImage);
    }

    public void Dispose()
    {
        // A process that exits while a thread is inside a native library can crash.
        Task.WaitAny(loading);
        device?.Dispose();
        largeImage.Dispose();
    }
}
