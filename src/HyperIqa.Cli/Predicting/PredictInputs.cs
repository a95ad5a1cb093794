using HyperIqa.Cli.Output;
using HyperIqa.Data.Images;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Predicting;

/// <summary>
/// The images of one run, in order: those of the arguments, then those of the list, less other shards'.
/// </summary>
internal sealed class PredictInputs : IDisposable
{
    private readonly PredictRequest request;
    private readonly MapFolder? maps;
    private readonly ImageFinder finder;
    private readonly Stream? list;

    public PredictInputs(PredictRequest request)
    {
        this.request = request;
        maps = request.Maps is null ? null : new MapFolder(request.Maps);
        finder = new ImageFinder(path => maps?.Holds(path) ?? false);
        list = request.List is null ? null : PathList.Open(request.List);

        // Paths from a pipe are scored as they come, unless an earlier run's rows must be matched with them first.
        Jobs = request.Shard.Take(Find());
        if (list is null or { CanSeek: true } || request.Resume)
            Jobs = Known = [.. Jobs];
    }

    public IEnumerable<ImageJob> Jobs { get; }

    /// <summary>The same as <see cref="Jobs"/>, or null when they are still to come.</summary>
    public IReadOnlyList<ImageJob>? Known { get; }

    public void Dispose() => list?.Dispose();

    private IEnumerable<ImageJob> Find()
    {
        var listName = request.List == "-" ? "standard input" : request.List;
        var paths = request.Paths.Concat(list is null ? [] : PathList.Read(list, listName!));
        var (total, empty) = (0, new List<string>());
        foreach (var path in paths)
        {
            var before = total;
            foreach (var image in finder.Find(path))
            {
                total++;
                yield return new ImageJob(image, maps?.PathFor(image));
            }
            if (total == before)
                empty.Add(path);
        }

        if (finder.PassedOver > 0)
            Messages.Note($"Passed over {Wording.Count(finder.PassedOver, "file")}: hidden, or not images.");
        // With nothing to judge, a quality gate must not pass.
        var places = empty.Count > 0 ? Wording.List(empty) : listName;
        if (total == 0)
            throw new BiqaException($"there are no images in {places}. Check the path.");
        if (empty.Count > 0)
            Messages.Warning($"there are no images in {places}.");
    }
}
