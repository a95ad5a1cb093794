using HyperIqa.Cli.Output;
using HyperIqa.Data.Images;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Predicting;

/// <summary>
/// The images of one run, in order: those of the arguments, then those of the list, less the excluded ones, other
/// shards' and the small ones.
/// </summary>
internal sealed class PredictInputs : IDisposable
{
    private readonly PredictRequest request;
    private readonly MapFolder? maps;
    private readonly ImageFinder finder;
    private readonly Stream? list;
    private int excluded;
    private int tooSmall;

    public PredictInputs(PredictRequest request)
    {
        this.request = request;
        maps = request.Maps is null ? null : new MapFolder(request.Maps);
        finder = new ImageFinder(path => maps?.Holds(path) ?? false);
        list = request.List is null ? null : PathList.Open(request.List);

        // Paths from a pipe are scored as they come, unless an earlier run's rows must be matched with them first.
        Jobs = Select();
        if (list is null or { CanSeek: true } || request.Resume)
            Jobs = Known = [.. Jobs];
    }

    public IEnumerable<ImageJob> Jobs { get; }

    /// <summary>The same as <see cref="Jobs"/>, or null when they are still to come.</summary>
    public IReadOnlyList<ImageJob>? Known { get; }

    /// <summary>A sentence for each kind of file that was left out. It is complete after the last job.</summary>
    public IEnumerable<string> PassedOver => new (int Count, string Noun, string Why)[]
        {
            (finder.PassedOver, "file", ": hidden, or not images"),
            (finder.CameraRaws, "camera raw file", ". To score raw files, develop them to JPEG or TIFF"),
            (finder.OwnPictures, "map", " that biqa drew"),
            (excluded, "image", " for --exclude"),
            (tooSmall, "image", $" with a short side under {request.MinSize} pixels"),
        }
        .Where(kind => kind.Count > 0)
        .Select(kind => $"Passed over {Wording.Count(kind.Count, kind.Noun)}{kind.Why}.");

    public void Dispose() => list?.Dispose();

    private IEnumerable<ImageJob> Select()
    {
        var listName = request.List == "-" ? "standard input" : request.List;
        var paths = request.Paths.Concat(list is null ? [] : PathList.Read(list, listName!));
        var (found, empty) = (0, new List<string>());
        IEnumerable<ImageInput> Find(string path)
        {
            var before = found;
            foreach (var image in finder.Find(path).Where(image => !(request.AllowEmpty && image.MatchesNothing)))
            {
                found++;
                yield return image;
            }
            if (found == before)
                empty.Add(path);
        }

        // Sizes are read after the sharding, so that no shard opens another's files.
        var exclusions = new Exclusions(request.Exclude);
        var jobs = paths.SelectMany(Find)
            .Where(image => !IsExcluded(image, exclusions))
            .Select(image => new ImageJob(image, maps?.PathFor(image)));
        foreach (var job in request.Shard.Take(jobs).Where(job => !IsTooSmall(job.Input)))
            yield return job;

        foreach (var sentence in PassedOver)
            Messages.Note(sentence);
        // A mistyped path must not pass a quality gate.
        var places = empty.Count > 0 ? Wording.List(empty) : listName;
        if (found == 0 && !request.AllowEmpty)
            throw NoImages(places!);
        if (empty.Count > 0 && !request.AllowEmpty)
            Messages.Warning($"there are no images in {places}.");
        if (found > 0 && found == excluded + tooSmall)
            Messages.Warning("every image was passed over, so there is nothing to score.");
    }

    private BiqaException NoImages(string places) => new(finder.CameraRaws > 0
        ? $"there are only camera raw files in {places}, and biqa does not read those. Develop them to JPEG or TIFF."
        : $"there are no images in {places}. Check the path, or pass --allow-empty if that is expected.");

    private bool IsExcluded(ImageInput image, Exclusions exclusions)
    {
        if (image.MatchesNothing || !exclusions.Match(image.Path))
            return false;
        excluded++;
        Log.Detail("Passed over {Path} for --exclude", image.Path);
        return true;
    }

    private bool IsTooSmall(ImageInput image)
    {
        if (request.MinSize is null || image.Error is not null)
            return false;
        try
        {
            var (width, height) = ImageReader.ReadSize(image.Path, request.Limit);
            if (Math.Min(width, height) >= request.MinSize)
                return false;
            tooSmall++;
            Log.Detail("Passed over {Path}, which is {Width}×{Height}", image.Path, width, height);
            return true;
        }
        catch (UnreadableImageException)
        {
            // It gets its error row.
            return false;
        }
    }
}
