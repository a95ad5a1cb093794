using HyperIqa.Core.Runtime;
using HyperIqa.Core.Scoring;
using HyperIqa.Data.Files;
using HyperIqa.Data.Images;

namespace HyperIqa.Cli.Predicting;

/// <param name="MapPath">Where its map goes, if one is wanted.</param>
/// <param name="EarlierScore">Its score from the run that this one resumes.</param>
internal sealed record ImageJob(ImageInput Input, string? MapPath, double? EarlierScore = null);

/// <param name="Thumbnail">A data URI, if one is wanted.</param>
internal sealed record ImageResult(
    Prediction Row, bool IsResumed = false, string? Thumbnail = null, string? Warning = null);

/// <summary>All that is done for one image. Several threads use it at once.</summary>
/// <param name="workers">How many do.</param>
internal sealed class ImageWorker(Scorer scorer, Compute compute, int workers, bool wantsThumbnails)
{
    private readonly Lock largeImage = new();

    public ImageResult Do(ImageJob job)
    {
        var path = job.Input.Path;
        try
        {
            if (job.EarlierScore is not null && (job.MapPath is null || File.Exists(job.MapPath)))
            {
                var small = scorer.ReadOptions with { ShortSide = ScorePage.ThumbnailSide };
                var thumbnail = wantsThumbnails ? Thumbnail(ImageReader.Read(path, small)) : null;
                return Resumed(job) with { Thumbnail = thumbnail };
            }
            if (job.Input.Error is { } error)
                throw new UnreadableImageException(path, error);
            if (scorer.ReadOptions.ShortSide is not null || !ImageReader.IsLarge(path))
                return Score(job, compute.Threads / workers);

            // At full size the pixels stay in memory until the last tile is scored.
            lock (largeImage)
                return Score(job, compute.Threads);
        }
        catch (UnreadableImageException error)
        {
            return job.EarlierScore is null ? new ImageResult(new Prediction(path, null, error.Cause)) : Resumed(job);
        }
    }

    private static ImageResult Resumed(ImageJob job) =>
        new(new Prediction(job.Input.Path, job.EarlierScore), IsResumed: true);

    private static string Thumbnail(RgbImage image) => ImageWriter.ThumbnailUri(image, ScorePage.ThumbnailSide);

    private ImageResult Score(ImageJob job, int threads)
    {
        // Sharing a sum between threads changes its last bit. In bfloat16 that could show in the score.
        Compute.UseThreads(compute.Precision == Precision.Fp32 ? threads : 1);
        var image = ImageReader.Read(job.Input.Path, scorer.ReadOptions);
        var scored = scorer.Score(image, map: job.MapPath is not null);
        if (job.MapPath is not null)
        {
            var picture = ImageWriter.Jpeg(MapPicture.Draw(image, scored.Map!, scorer.Info.Scale));
            AtomicFile.Write(job.MapPath, file => file.Write(picture));
        }

        var warning = image.ShortSide >= scorer.PatchSize
            ? null
            : $"{image.Width}×{image.Height} is smaller than a patch of {scorer.PatchSize}×{scorer.PatchSize}, "
                + "so it was enlarged, which makes it look less sharp.";
        return new ImageResult(
            new Prediction(job.Input.Path, job.EarlierScore ?? Math.Round(scored.Score, 6)),
            IsResumed: job.EarlierScore is not null,
            wantsThumbnails ? Thumbnail(image) : null,
            warning);
    }
}
