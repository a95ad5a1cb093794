using HyperIqa.Cli.Output;
using HyperIqa.Core.Experiments;
using HyperIqa.Data.Files;
using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Networks;

namespace HyperIqa.Cli.Predicting;

/// <param name="MapPath">Where its map goes, if one is wanted.</param>
/// <param name="EarlierScore">Its score from the run that this one resumes.</param>
internal sealed record ImageJob(ImageInput Input, string? MapPath, double? EarlierScore = null);

/// <param name="Thumbnail">A data URI, if one is wanted.</param>
internal sealed record ImageResult(
    Prediction Row, bool IsResumed = false, string? Thumbnail = null, string? Warning = null);

/// <summary>All that is done for one image. Several threads use it at once.</summary>
internal sealed class ImageWorker : IDisposable
{
    private static readonly TimeSpan CollectionInterval = TimeSpan.FromSeconds(2);

    private readonly Lock largeImage = new();
    private readonly int threads;
    private readonly Lazy<Scorer> scorer;
    private readonly ImageReadOptions limit;
    private readonly bool wantsThumbnails;

    // A run of one image decodes it while the network loads.
    private readonly Task<RgbImage>? onlyImage;

    /// <param name="jobs">All the jobs, if they are known.</param>
    public ImageWorker(PredictRequest request, ComputeOptions compute, IReadOnlyList<ImageJob>? jobs)
    {
        limit = new() { MaxMegapixels = request.Scoring.MaxMegapixels, LimitOption = "--max-megapixels" };
        wantsThumbnails = request.Report is not null;
        threads = compute.ThreadCount;
        var reading = Task.Run(() => ModelReader.Read(request.Model));
        scorer = new(() => new Scorer(reading.GetAwaiter().GetResult(), compute, request.Scoring));

        // A wrong model or device should stop the run before it writes. But loading them takes a second, which a
        // run need not wait for when it will refuse every file.
        var pixels = jobs?.Select(PixelsInHeader).FirstOrDefault(count => count > 0);
        if (pixels != 0)
        {
            if (jobs is [var only] && !request.Resume && pixels < ImageReader.LargePixels)
                onlyImage = Task.Run(() => ReadBesideLoading(only.Input.Path));
            Count = Load(jobs?.Count ?? int.MaxValue);
        }
        var model = reading.GetAwaiter().GetResult();
        (Model, GivesDeviation) = (model.Info, MethodTable.Of(model).GivesDeviation(model));
    }

    /// <summary>How many threads should use it.</summary>
    public int Count { get; } = 1;

    public ModelInfo Model { get; }

    public bool GivesDeviation { get; }

    public ImageResult Do(ImageJob job)
    {
        var path = job.Input.Path;
        try
        {
            if (job.EarlierScore is not null && (job.MapPath is null || File.Exists(job.MapPath)))
            {
                var small = limit with { ShortSide = ScorePage.ThumbnailSide, IsPreview = true };
                var thumbnail = wantsThumbnails ? Thumbnail(ImageReader.Read(path, small)) : null;
                return Resumed(job) with { Thumbnail = thumbnail };
            }
            if (job.Input.Error is { } error)
                throw new UnreadableImageException(path, error);
            if (ImageReader.CountPixels(path, limit) < ImageReader.LargePixels)
                return Score(job, threads / Count);

            // At full size the pixels stay in memory until the last tile is scored.
            lock (largeImage)
            {
                using var collector = new Timer(_ => CollectGarbage(), null, CollectionInterval, CollectionInterval);
                return Score(job, threads);
            }
        }
        catch (UnreadableImageException error)
        {
            return job.EarlierScore is null ? new ImageResult(new Prediction(path, null, error.Cause)) : Resumed(job);
        }
    }

    public void Dispose()
    {
        if (scorer.IsValueCreated)
            scorer.Value.Dispose();
    }

    /// <summary>Beside huge arrays, the collector would let twice as much garbage pile up.</summary>
    public static void CollectGarbage() =>
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);

    private static ImageResult Resumed(ImageJob job) =>
        new(new Prediction(job.Input.Path, job.EarlierScore), IsResumed: true);

    private static string Thumbnail(RgbImage image) => ImageWriter.ThumbnailUri(image, ScorePage.ThumbnailSide);

    private static void Save(string path, RgbImage picture) =>
        AtomicFile.Write(path, file => file.Write(ImageWriter.Jpeg(picture)));

    /// <returns>How many threads should use it.</returns>
    private int Load(int images)
    {
        try
        {
            if (scorer.Value.Mismatch is { } mismatch)
                Messages.Warning(mismatch);
            if (scorer.Value.PrecisionWarning is { } precision)
                Messages.Warning(precision);
            var workers = Math.Min(images, scorer.Value.Workers);
            scorer.Value.UseThreads(threads / workers);
            return workers;
        }
        finally
        {
            // A process that exits while a thread is inside the decoder can crash.
            if (onlyImage is not null)
                Task.WaitAny(onlyImage);
        }
    }

    private RgbImage ReadBesideLoading(string path)
    {
        var image = ImageReader.Read(path, limit);
        return scorer.Value.ReadOptions.ShortSide is { } side ? Resampler.Shrink(image, side) : image;
    }

    /// <returns>0 for an image that its header is enough to refuse.</returns>
    private long PixelsInHeader(ImageJob job)
    {
        try
        {
            return ImageReader.CountPixels(job.Input.Path, limit);
        }
        catch (UnreadableImageException)
        {
            return 0;
        }
    }

    private ImageResult Score(ImageJob job, int threads)
    {
        var scorer = this.scorer.Value;
        scorer.UseThreads(threads);
        var image = onlyImage?.GetAwaiter().GetResult() ?? ImageReader.Read(job.Input.Path, scorer.ReadOptions);
        var scored = scorer.Score(image, map: job.MapPath is not null);
        if (job.MapPath is not null)
        {
            // The map comes last, so that a resumed run can tell from it that all are there.
            foreach (var picture in scored.Pictures)
                Save(MapFolder.Beside(job.MapPath, picture.Name), picture.Image);
            Save(job.MapPath, MapPicture.Draw(image, scored.Map!, scorer.Info.Scale));
        }

        var warning = image.ShortSide >= scorer.PatchSize
            ? null
            : $"{image.Width}×{image.Height} is smaller than a patch of {scorer.PatchSize}×{scorer.PatchSize}, "
                + "so it was enlarged, which makes it look less sharp.";
        double? deviation = scored.Deviation is { } exact ? Math.Round(exact, 6) : null;
        return new ImageResult(
            new Prediction(job.Input.Path, job.EarlierScore ?? Math.Round(scored.Score, 6), Deviation: deviation),
            IsResumed: job.EarlierScore is not null,
            wantsThumbnails ? Thumbnail(image) : null,
            warning);
    }
}
