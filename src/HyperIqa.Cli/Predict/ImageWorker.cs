using System.Diagnostics;
using System.Security.Cryptography;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Data.Files;
using HyperIqa.Data.Images;
using HyperIqa.Data.Images.Similarity;

namespace HyperIqa.Cli.Predict;

/// <param name="MapPath">Where its map goes, if one is wanted.</param>
internal sealed record ImageJob(ImageInput Input, string? MapPath);

/// <param name="IsResumed">Whether an earlier run gave the row, for the same bytes.</param>
internal sealed record ImageResult(Prediction Row, bool IsResumed = false)
{
    /// <summary>A data URI, if one is wanted.</summary>
    public string? Thumbnail { get; init; }

    /// <summary>What near copies are found by, if they are wanted.</summary>
    public ImageSignature? Signature { get; init; }

    /// <summary>Why its score may mislead, if it may.</summary>
    public string? Warning { get; init; }

    /// <inheritdoc cref="OtherResults.Gaps"/>
    public IReadOnlyList<string> Gaps { get; init; } = [];

    /// <summary>The short side that the model saw the image at.</summary>
    public int ScoredSide { get; init; }

    /// <summary>Whether <c>--size</c> had it scored at another size than usual.</summary>
    public bool MovesScale { get; init; }
}

/// <summary>All that is done for one image. Several threads use it at once.</summary>
/// <param name="file">The score file, if there is one. Its rows need their images' hashes.</param>
internal sealed class ImageWorker(
    PredictRequest request, QualityModel model, OtherModels? others = null, OutputFile? file = null)
{
    private readonly OtherModels? others = others is { All.Count: > 0 } ? others : null;
    private readonly Lock largeImage = new();

    /// <summary>How many threads should use it.</summary>
    public int Count => Math.Max(model.ImagesAtOnce, others?.All.Max(other => other.Model.Model.ImagesAtOnce) ?? 0);

    public ImageResult Do(ImageJob job)
    {
        var path = job.Input.Path;
        try
        {
            var hash = file is null ? null : Hash(job.Input);
            if (file?.Earlier(hash!).FirstOrDefault(row => IsEnough(row, job)) is { } kept)
                return Resume(job, kept with { Path = path });
            using var image = OpenedImage.Open(job.Input, request.Limit);
            if (!image.IsLarge || others is null)
                return Score(job, ImageSource.Of(image), hash);

            // Its pixels stay in memory from the first model to the last.
            lock (largeImage)
                return Score(job, ImageSource.Of(image), hash);
        }
        catch (UnreadableImageException error)
        {
            Log.Detail("Could not read {Path}: {Cause:l}", path, error.InnerException?.Message ?? error.Cause);
            return new ImageResult(Prediction.Of(path, error));
        }
    }

    private static string Hash(ImageInput input)
    {
        using var bytes = input.Open();
        try
        {
            return Convert.ToHexStringLower(SHA256.HashData(bytes));
        }
        catch (IOException error)
        {
            throw new UnreadableImageException(
                ErrorKind.ImageNotFound, input.Path, $"the file cannot be read: {error.Message}", error);
        }
    }

    private static void Save(string path, RgbImage picture) =>
        AtomicFile.Write(path, stream => stream.Write(ImageWriter.Jpeg(picture)));

    /// <summary>Whether an earlier run's row has all that this run needs.</summary>
    private bool IsEnough(Prediction row, ImageJob job) => (row.IsExplained || !request.NeedsFaults)
        && (request.Gate.FailOn.Count == 0 || row.IsSeenAtFullSize || !row.HidesDetail(request.Scoring.Screen))
        && (job.MapPath is null || (row.Map == job.MapPath && File.Exists(row.Map)));

    private ImageResult Resume(ImageJob job, Prediction row)
    {
        var result = new ImageResult(row, IsResumed: true);
        if (request is { Report: null, FindsDuplicates: false })
            return result;
        using var image = OpenedImage.Open(job.Input, request.Limit);
        var preview = new ImageReadOptions { ShortSide = ScorePage.ThumbnailSide, IsPreview = true };
        return WithLooks(result, image.Read(preview, row.Frame - 1).Pixels);
    }

    private ImageResult Score(ImageJob job, ImageSource image, string? hash)
    {
        var clock = Stopwatch.StartNew();
        var result = model.Assess(image);
        Log.Detail(
            "Scored {Path}: {Score:0.0000}, after {DecodeSeconds:0.000} s of decoding and {ScoreSeconds:0.000} s more",
            job.Input.Path, result.Score, result.Decoding.TotalSeconds, (clock.Elapsed - result.Decoding).TotalSeconds);

        if (job.MapPath is not null)
        {
            foreach (var picture in result.Details.Pictures)
                Save(MapFolder.Beside(job.MapPath, picture.Name), picture.Image);
            Save(job.MapPath, MapPicture.Draw(result.Pixels!, result.Details.Map!, model.Info.Scale));
        }
        var patch = model.PatchSize;
        var more = others?.Score(image);
        var row = Prediction.Of(job.Input.Path, result, request.NeedsFaults) with
        {
            Hash = hash,
            Map = job.MapPath,
            IsSeenAtFullSize = request.Gate.FailOn.Count > 0,
        };
        var scored = new ImageResult(more is null ? row : row with { OtherScores = more.Scores })
        {
            Gaps = more?.Gaps ?? [],
            ScoredSide = result.SeenSide,
            MovesScale = model.MovesScale(result.Width, result.Height) || more?.MovesScale == true,
            Warning = Math.Min(result.Width, result.Height) >= patch
                ? null
                : $"{result.Width}×{result.Height} is smaller than a patch of {patch}×{patch}, "
                    + "so it was enlarged, which makes it look less sharp.",
        };
        return WithLooks(scored, result.Pixels!);
    }

    /// <summary>Takes what later steps need of the pixels now, since standard input cannot be read again.</summary>
    private ImageResult WithLooks(ImageResult result, RgbImage pixels) => result with
    {
        Thumbnail = request.Report is null ? null : ImageWriter.ThumbnailUri(pixels, ScorePage.ThumbnailSide),
        Signature = request.FindsDuplicates ? ImageSignature.Of(pixels) : null,
    };
}
