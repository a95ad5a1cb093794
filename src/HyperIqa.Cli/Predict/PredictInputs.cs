using HyperIqa.Cli.Output;
using HyperIqa.Data.Images;
using HyperIqa.Data.Inputs;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Predict;

/// <summary>An image with a short side under <c>--min-size</c>.</summary>
internal sealed record SmallImage(ImageJob Job, int Width, int Height);

/// <summary>
/// The images of one run, in order: those of the arguments, then those of the list, less the excluded ones, other
/// shards' and the small ones. Its counts and lists are complete after the last job.
/// </summary>
internal sealed class PredictInputs : IDisposable
{
    private readonly PredictRequest request;
    private readonly MapFolder? maps;
    private readonly ImageFinder finder;
    private readonly Exclusions exclusions;
    private readonly Stream? list;
    private readonly bool listsAll;
    private int found;
    private int excluded;
    private int tooSmall;
    private int inOtherShards;
    private bool isStreaming;

    /// <param name="listsAll">Makes <see cref="Known"/> of archives too, whose members are then read by path.</param>
    public PredictInputs(PredictRequest request, bool listsAll = false)
    {
        this.request = request;
        this.listsAll = listsAll;
        maps = request.Maps is null ? null : new MapFolder(request.Maps);
        finder = new ImageFinder(path => maps?.Holds(path) ?? false);
        exclusions = new Exclusions(request.Exclude);
        CheckStandardInput();
        list = request.List is null ? null : PathList.Open(request.List);

        // Files are listed now. From the first archive or pipe on, images are scored as they come.
        isStreaming = list is { CanSeek: false } && !listsAll;
        var (listed, rest) = (new List<ImageJob>(), Select().GetEnumerator());
        while (!isStreaming && rest.MoveNext())
            listed.Add(rest.Current);
        Known = isStreaming ? null : listed;
        Jobs = Known ?? listed.Concat(Remaining(rest));
        LongestPath = listed.Max(job => (int?)job.Input.Path.Length) ?? 0;
    }

    /// <summary>The length of the longest path that is known at the start.</summary>
    public int LongestPath { get; }

    public IEnumerable<ImageJob> Jobs { get; }

    /// <summary>The same as <see cref="Jobs"/>, or null when they are still to come.</summary>
    public IReadOnlyList<ImageJob>? Known { get; }

    /// <summary>The paths that are excluded, or another shard's. Kept only for a baseline.</summary>
    public List<string> Unopened { get; } = [];

    /// <summary>Kept only for a baseline.</summary>
    public List<SmallImage> Small { get; } = [];

    /// <summary>How many images were found and not scored.</summary>
    public int LeftOut => excluded + tooSmall + inOtherShards;

    /// <summary>Whether there are images, and <c>--exclude</c> and <c>--min-size</c> leave none.</summary>
    public bool IsAllPassedOver => found > 0 && found == excluded + tooSmall;

    /// <summary>A sentence for each kind of file that was left out.</summary>
    public IEnumerable<string> PassedOver => new (int Count, string Noun, string Why)[]
        {
            (finder.Filter.PassedOver, "file", ": hidden, or not images"),
            (finder.Filter.Archives, "archive", ". Only those that are named, or match a pattern, are opened"),
            (finder.Filter.Links, "link", " in archives"),
            (finder.Filter.CameraRaws, "camera raw file", ". To score raw files, develop them to JPEG or TIFF"),
            (finder.Filter.OwnPictures, "map", " that biqa drew"),
            (excluded, "image", " for --exclude"),
            (tooSmall, "image", $" with a short side under {request.MinSize} pixels"),
        }
        .Where(kind => kind.Count > 0)
        .Select(kind => $"Passed over {Wording.Count(kind.Count, kind.Noun)}{kind.Why}.");

    private bool HasBaseline => request.Gate.Baseline is not null;

    private string Source => request.Paths is [StandardInput.Name] ? "program that writes to it" : "path";

    /// <summary>Notes that the gate has judged one of <see cref="Small"/>, which is then not passed over.</summary>
    public void CountSmallAsJudged() => tooSmall--;

    public void TellPassedOver()
    {
        foreach (var sentence in PassedOver)
            Messages.Note(sentence);
        // For a gate it is an error.
        if (IsAllPassedOver && (request.AllowEmpty || !request.Gate.HasRule))
            Messages.Warning("every image was passed over, so there is nothing to score.");
    }

    public void Dispose() => list?.Dispose();

    private static IEnumerable<ImageJob> Remaining(IEnumerator<ImageJob> jobs)
    {
        while (jobs.MoveNext())
            yield return jobs.Current;
    }

    private void CheckStandardInput()
    {
        var readers = request.Paths.Count(path => path == StandardInput.Name);
        if (readers == 0 || listsAll)
            return;
        if (readers > 1 || request.List == StandardInput.Name)
            throw new BiqaException("standard input can be read only once. Give - or --from -, and not both.");
        if (!Console.IsInputRedirected)
            throw new BiqaException("- reads images from a pipe, and there is none. For a file of that name, use ./-.");
    }

    /// <summary>In a list, - is a file like any other.</summary>
    private IEnumerable<ImageInput> ImagesAt(string path, bool isArgument) =>
        listsAll ? finder.FindAll(path)
        : isArgument && path == StandardInput.Name ? StandardInput.Find(Console.OpenStandardInput(), finder.Filter)
        : finder.Find(path);

    private IEnumerable<ImageJob> Select()
    {
        var listName = request.List == "-" ? "standard input" : request.List;
        var paths = request.Paths.Concat(list is null ? [] : PathList.Read(list, listName!));
        if (list is { CanSeek: true })
            paths = [.. paths];
        var shared = request.Exclude.Count == 0
            ? ""
            : Exclusions.SharedOutside(list is { CanSeek: true } ? paths : request.Paths);
        var empty = new List<string>();
        IEnumerable<ImageInput> Find(string path, int place)
        {
            var before = found;
            var images = ImagesAt(path, isArgument: place < request.Paths.Count);
            foreach (var image in images.Where(image => !(request.AllowEmpty && image.MatchesNothing)))
            {
                found++;
                if (!IsExcluded(image, image.Path == path ? shared : image.Path[..^image.Name.Length]))
                    yield return image;
            }
            if (found == before)
                empty.Add(path == StandardInput.Name ? "standard input" : path);
        }

        // Members and sizes are read after the sharding, so that no shard opens another's files.
        var jobs = paths.SelectMany(Find).Select(image => new ImageJob(image, maps?.PathFor(image)));
        foreach (var job in jobs.Where(IsInShard).Select(Loaded).Where(job => !IsTooSmall(job)))
            yield return job;

        // With a baseline, the gate has yet to say which of the small images are passed over. In a stream, rows are
        // still to come. In both cases the run tells it at its end.
        if (!(HasBaseline || isStreaming) || (found == 0 && !request.AllowEmpty))
            TellPassedOver();
        // A mistyped path must not pass a quality gate.
        var places = empty.Count > 0 ? Wording.List(empty) : listName;
        if (found == 0 && !request.AllowEmpty)
            throw NoImages(places!);
        if (empty.Count > 0 && !request.AllowEmpty)
            Messages.Warning($"there are no images in {places}.");
    }

    private BiqaException NoImages(string places) => new(finder.Filter.CameraRaws > 0
        ? $"there are only camera raw files in {places}, and biqa does not read those. Develop them to JPEG or TIFF."
        : $"there are no images in {places}. "
            + (finder.Filter.Advice ?? $"Check the {Source}, or pass --allow-empty if that is expected."));

    private ImageJob Loaded(ImageJob job)
    {
        isStreaming |= job.Input.Load is not null;
        return job.Input.Load is { } load ? job with { Input = load() } : job;
    }

    private bool IsExcluded(ImageInput image, string inputFolder)
    {
        if (image.MatchesNothing || !exclusions.Match(image.Path, inputFolder))
            return false;
        excluded++;
        if (HasBaseline)
            Unopened.Add(image.Path);
        Log.Detail("Passed over {Path} for --exclude", image.Path);
        return true;
    }

    private bool IsInShard(ImageJob job, int index)
    {
        // Damage to an archive may have cost any shard its images.
        if (request.Shard.Holds(index) || job.Input.IsRestOfArchive)
            return true;
        inOtherShards++;
        if (HasBaseline)
            Unopened.Add(job.Input.Path);
        return false;
    }

    private bool IsTooSmall(ImageJob job)
    {
        var image = job.Input;
        if (request.MinSize is null || image.Error is not null)
            return false;
        try
        {
            using var opened = OpenedImage.Open(image.Open(), image.Path, request.Limit);
            var (width, height) = opened.Size;
            if (Math.Min(width, height) >= request.MinSize)
                return false;
            tooSmall++;
            if (HasBaseline)
                Small.Add(new SmallImage(job, width, height));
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
