using System.Diagnostics;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Data.Files;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Faults;

namespace HyperIqa.Cli.Predict;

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

    /// <inheritdoc cref="OtherResults.Gaps"/>
    public IReadOnlyList<string> Gaps { get; init; } = [];

    /// <summary>The short side that the model saw the image at.</summary>
    public int ScoredSide { get; init; }

    /// <summary>Whether <c>--size</c> had it scored at another size than usual.</summary>
    public bool MovesScale { get; init; }
}

/// <summary>All that is done for one image. Several threads use it at once.</summary>
internal sealed class ImageWorker(PredictRequest request, PredictModel first, OtherModels? others = null)
{
    private readonly QualityModel model = first.Model;
    private readonly OtherModels? others = others is { All.Count: > 0 } ? others : null;
    private readonly Lock largeImage = new();

    /// <summary>How many threads should use it.</summary>
    public int Count => Math.Max(model.ImagesAtOnce, others?.All.Max(other => other.Model.Model.ImagesAtOnce) ?? 0);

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
            using var image = OpenedImage.Open(path, request.Limit);
            if (!image.IsLarge || others is null)
                return Score(job, ImageSource.Of(image));

            // Its pixels stay in memory from the first model to the last.
            lock (largeImage)
                return Score(job, ImageSource.Of(image));
        }
        catch (UnreadableImageException error)
        {
            Log.Detail("Could not read {Path}: {Cause:l}", path, error.InnerException?.Message ?? error.Cause);
            return new ImageResult(job.Earlier ?? new Prediction(path, null, error.Cause), job.Earlier is not null);
        }
    }

    private static string Thumbnail(RgbImage image) => ImageWriter.ThumbnailUri(image, ScorePage.ThumbnailSide);

    private static void Save(string path, RgbImage picture) =>
        AtomicFile.Write(path, file => file.Write(ImageWriter.Jpeg(picture)));

    /// <summary>The earlier row, unless it lacks the faults that this run's rows must have.</summary>
    private Prediction? KeptRow(ImageJob job) =>
        request.Explain && job.Earlier?.IsExplained != true ? null : job.Earlier;

    private ImageResult Score(ImageJob job, ImageSource image)
    {
        var clock = Stopwatch.StartNew();
        var result = model.Assess(image);
        Log.Detail(
            "Scored {Path}: {Score:0.0000}, after {DecodeSeconds:0.000} s of decoding and {ScoreSeconds:0.000} s more",
            job.Input.Path, result.Score, result.Decoding.TotalSeconds, (clock.Elapsed - result.Decoding).TotalSeconds);

        if (job.MapPath is not null)
        {
            // The map comes last, so that a resumed run can tell from it that all are there.
            foreach (var picture in result.Details.Pictures)
                Save(MapFolder.Beside(job.MapPath, picture.Name), picture.Image);
            Save(job.MapPath, MapPicture.Draw(result.Pixels!, result.Details.Map!, model.Info.Scale));
        }
        var patch = model.PatchSize;
        var more = KeptRow(job) is null ? others?.Score(image) : null;
        var row = KeptRow(job) ?? ToRow(job.Input.Path, result);
        return new ImageResult(more is null ? row : row with { OtherScores = more.Scores }, job.Earlier is not null)
        {
            Gaps = more?.Gaps ?? [],
            Thumbnail = request.Report is null ? null : Thumbnail(result.Pixels!),
            Map = job.MapPath,
            ScoredSide = result.Pixels!.ShortSide,
            MovesScale = model.MovesScale(result.Width, result.Height) || more?.MovesScale == true,
            Warning = Math.Min(result.Width, result.Height) >= patch
                ? null
                : $"{result.Width}×{result.Height} is smaller than a patch of {patch}×{patch}, "
                    + "so it was enlarged, which makes it look less sharp.",
        };
    }

    private Prediction ToRow(string path, QualityResult scored)
    {
        var row = new Prediction(path, Prediction.Round(scored.Score))
        {
            Deviation = scored.Deviation is { } exact ? Prediction.Round(exact) : null,
            Size = (scored.Width, scored.Height),
        };
        return request.NeedsFaults ? row with { Faults = [.. scored.Faults.Select(FaultNames.Of)] } : row;
    }
}
