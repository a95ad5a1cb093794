using System.Diagnostics;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Cli.Reports;
using HyperIqa.Data.Files;
using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Faults;

namespace HyperIqa.Cli.Predicting;

/// <param name="MapPath">Where its map goes, if one is wanted.</param>
/// <param name="Earlier">Its row from the run that this one resumes.</param>
internal sealed record ImageJob(ImageInput Input, string? MapPath, Prediction? Earlier = null);

internal sealed record ImageResult(Prediction Row, bool IsResumed = false)
{
    /// <summary>A data URI, if one is wanted.</summary>
    public string? Thumbnail { get; init; }

    /// <summary>The file of its map, if it has one.</summary>
    public string? Map { get; init; }

    public string? Warning { get; init; }

    /// <summary>See <see cref="PredictModel.MovesScale"/>.</summary>
    public bool MovesScale { get; init; }
}

/// <summary>All that is done for one image. Several threads use it at once.</summary>
internal sealed class ImageWorker : IDisposable
{
    private static readonly TimeSpan CollectionInterval = TimeSpan.FromSeconds(2);

    private readonly Lock largeImage = new();
    private readonly PredictRequest request;
    private readonly PredictModel model;
    private readonly int threads;
    private readonly SemaphoreSlim decoders;
    private DeviceThreads? device;

    // A run of one image decodes it while the network loads.
    private readonly Task<RgbImage>? onlyImage;

    /// <param name="jobs">All the jobs, if they are known.</param>
    public ImageWorker(PredictRequest request, PredictModel model, int threads, IReadOnlyList<ImageJob>? jobs)
    {
        this.request = request;
        this.model = model;
        this.threads = threads;
        decoders = new SemaphoreSlim(threads);

        // A wrong model or device should stop the run before it writes. But loading them takes a second, which a
        // run need not wait for when it will refuse every file.
        var pixels = jobs?.Select(PixelsInHeader).FirstOrDefault(count => count > 0);
        if (pixels == 0)
            return;
        if (jobs is [var only] && !request.Resume && pixels < ImageReader.LargePixels)
            onlyImage = Task.Run(() => ReadBesideLoading(only.Input.Path));
        Count = Load(jobs?.Count ?? int.MaxValue);
    }

    /// <summary>How many threads should use it.</summary>
    public int Count { get; } = 1;

    /// <summary>Beside huge arrays, the collector would let twice as much garbage pile up.</summary>
    public static void CollectGarbage() =>
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);

    public ImageResult Do(ImageJob job)
    {
        var path = job.Input.Path;
        try
        {
            if (KeptRow(job) is { } kept && (job.MapPath is null || File.Exists(job.MapPath)))
            {
                var small = request.Limit with { ShortSide = ScorePage.ThumbnailSide, IsPreview = true };
                var thumbnail = request.Report is null ? null : Thumbnail(ImageReader.Read(path, small));
                return new ImageResult(kept, IsResumed: true) { Thumbnail = thumbnail, Map = job.MapPath };
            }
            if (job.Input.Error is { } error)
                throw new UnreadableImageException(path, error);
            var (width, height) = ImageReader.ReadSize(path, request.Limit);
            var result = (long)width * height < ImageReader.LargePixels ? Score(job, threads / Count) : ScoreLarge(job);
            return result with { MovesScale = model.MovesScale(Math.Min(width, height)) };
        }
        catch (UnreadableImageException error)
        {
            Log.Detail("Could not read {Path}: {Cause:l}", path, error.InnerException?.Message ?? error.Cause);
            return new ImageResult(job.Earlier ?? new Prediction(path, null, error.Cause), job.Earlier is not null);
        }
    }

    public void Dispose()
    {
        device?.Dispose();
        decoders.Dispose();
    }

    private static string Thumbnail(RgbImage image) => ImageWriter.ThumbnailUri(image, ScorePage.ThumbnailSide);

    private static void Save(string path, RgbImage picture) =>
        AtomicFile.Write(path, file => file.Write(ImageWriter.Jpeg(picture)));

    /// <summary>The earlier row, unless it lacks the faults that this run's rows must have.</summary>
    private Prediction? KeptRow(ImageJob job) =>
        request.Explain && job.Earlier?.Explanation is null ? null : job.Earlier;

    /// <returns>How many threads should use it.</returns>
    private int Load(int images)
    {
        try
        {
            var scorers = Math.Min(images, model.Scorer.Workers);
            if (model.Scorer.Device == "cpu")
            {
                model.Scorer.UseThreads(threads / scorers);
                return scorers;
            }

            // While some workers wait for the GPU with their images, the others decode.
            device = new DeviceThreads(scorers);
            return Math.Min(images, threads + scorers);
        }
        finally
        {
            // A process that exits while a thread is inside the decoder can crash.
            if (onlyImage is not null)
                Task.WaitAny(onlyImage);
        }
    }

    /// <returns>0 for an image that its header is enough to refuse.</returns>
    private long PixelsInHeader(ImageJob job)
    {
        try
        {
            return ImageReader.CountPixels(job.Input.Path, request.Limit);
        }
        catch (UnreadableImageException)
        {
            return 0;
        }
    }

    private RgbImage ReadBesideLoading(string path)
    {
        var image = ImageReader.Read(path, request.Limit);
        return request.NeedsFaults ? image : AtScoredSize(image);
    }

    private RgbImage AtScoredSize(RgbImage image) =>
        model.Scorer.ReadOptions.ShortSide is { } side ? Resampler.Shrink(image, side) : image;

    private RgbImage Decode(string path)
    {
        if (onlyImage is not null)
            return onlyImage.GetAwaiter().GetResult();
        var options = request.NeedsFaults ? model.Scorer.FullSizeReadOptions : model.Scorer.ReadOptions;
        decoders.Wait();
        try
        {
            return ImageReader.Read(path, options);
        }
        finally
        {
            decoders.Release();
        }
    }

    // At full size the pixels stay in memory until the last tile is scored.
    private ImageResult ScoreLarge(ImageJob job)
    {
        lock (largeImage)
        {
            using var collector = new Timer(_ => CollectGarbage(), null, CollectionInterval, CollectionInterval);
            return Score(job, threads);
        }
    }

    private ImageResult Score(ImageJob job, int threadsOnCpu)
    {
        var clock = Stopwatch.StartNew();
        var image = Decode(job.Input.Path);
        var decoding = clock.Elapsed;
        ImageScore Run(int count)
        {
            model.Scorer.UseThreads(count);
            return model.Scorer.Score(image, map: job.MapPath is not null, explain: request.NeedsFaults);
        }

        var scored = device?.Run(() => Run(1)) ?? Run(threadsOnCpu);
        Log.Detail(
            "Scored {Path}: {Score:0.0000}, after {DecodeSeconds:0.000} s of decoding and {ScoreSeconds:0.000} s more",
            job.Input.Path, scored.Score, decoding.TotalSeconds, (clock.Elapsed - decoding).TotalSeconds);

        var shown = job.MapPath is null && request.Report is null ? image : AtScoredSize(image);
        if (job.MapPath is not null)
        {
            // The map comes last, so that a resumed run can tell from it that all are there.
            foreach (var picture in scored.Pictures)
                Save(MapFolder.Beside(job.MapPath, picture.Name), picture.Image);
            Save(job.MapPath, MapPicture.Draw(shown, scored.Map!, model.Info.Scale));
        }

        var patch = model.Scorer.PatchSize;
        return new ImageResult(KeptRow(job) ?? ToRow(job.Input.Path, scored), IsResumed: job.Earlier is not null)
        {
            Thumbnail = request.Report is null ? null : Thumbnail(shown),
            Map = job.MapPath,
            Warning = image.ShortSide >= patch
                ? null
                : $"{image.Width}×{image.Height} is smaller than a patch of {patch}×{patch}, "
                    + "so it was enlarged, which makes it look less sharp.",
        };
    }

    private Prediction ToRow(string path, ImageScore scored) => new(path, Math.Round(scored.Score, 6))
    {
        Deviation = scored.Deviation is { } exact ? Math.Round(exact, 6) : null,
        Explanation = request.NeedsFaults
            ? new Explanation([.. scored.Faults.Select(FaultNames.Of)], scored.Width, scored.Height)
            : null,
    };
}
