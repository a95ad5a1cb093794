using System.Text;
using HyperIqa.Cli.Output;
using HyperIqa.Data.Files;
using HyperIqa.Data.Images;

namespace HyperIqa.Cli.Predicting;

/// <summary>
/// The file of <c>--output</c>. It is valid up to its last whole row at every moment, so a run can be resumed.
/// A hidden file beside it records the settings of its scores, and is the lock that keeps a second run out.
/// </summary>
internal sealed class OutputFile : IRowSink
{
    private const int MaxResumeBytes = 1 << 30;

    private readonly string path;
    private readonly OutputFormat format;
    private FileStream? settingsFile;
    private FileStream? stream;
    private RowWriter? writer;

    /// <summary>For each input, the score that an earlier run gave it. Empty unless the run is resumed.</summary>
    private Prediction?[] earlier = [];
    private List<Prediction> foreign = [];
    private List<Prediction>? inOrder;
    private int position;
    private bool deviations;

    private OutputFile(string path, OutputFormat format) => (this.path, this.format) = (path, format);

    /// <summary>How many earlier rows are about images that are not among the inputs. They are kept, first.</summary>
    public int ForeignRows => foreign.Count;

    public int ResumedRows => earlier.Count(row => row is not null);

    /// <param name="settings">Whatever decides the scores, in one line.</param>
    /// <param name="resumed">The paths of all the inputs, to resume; null to start afresh.</param>
    /// <param name="deviations">Whether the model gives them.</param>
    public static OutputFile Open(
        string path, OutputFormat format, string settings, IReadOnlyList<string>? resumed, bool deviations = false)
    {
        var file = new OutputFile(path, format) { deviations = deviations };
        try
        {
            file.Start(settings, resumed);
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public double? EarlierScore(int index) => earlier.ElementAtOrDefault(index)?.Score;

    /// <summary>Takes the row of every input in turn, and writes those that the file lacks.</summary>
    public bool Write(Prediction row)
    {
        var kept = earlier.ElementAtOrDefault(position++);
        if (kept is null)
            writer!.Write(row);
        inOrder?.Add(kept is null ? row : row with { Deviation = kept.Deviation });
        return true;
    }

    public void End()
    {
        writer!.End();
        stream!.Dispose();
        if (inOrder is not null)
            Rewrite([.. foreign, .. inOrder], ended: true);
    }

    public void Dispose()
    {
        stream?.Dispose();
        settingsFile?.Dispose();
    }

    private void Start(string settings, IReadOnlyList<string>? resumed)
    {
        // A device, such as /dev/null, has no folder to keep settings in and nothing to resume.
        var full = Path.GetFullPath(path);
        var isDevice = full.StartsWith("/dev/", StringComparison.Ordinal)
            && !full.StartsWith("/dev/shm/", StringComparison.Ordinal);
        List<Prediction> kept = [];
        if (!isDevice)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(full)!);
            var earlierSettings = Lock(Path.Join(Path.GetDirectoryName(full), $".{Path.GetFileName(full)}.biqa"));
            if (resumed is not null && File.Exists(path))
                kept = Recover(resumed);
            if (kept.Any(row => row.Error is null) && earlierSettings != "" && earlierSettings != settings)
            {
                throw new BiqaException(
                    $"{path} was scored with {earlierSettings}, and this run has {settings}. "
                    + "Use the same model and options, or leave out --resume to start afresh.");
            }
        }

        deviations |= kept.Any(row => row.Deviation is not null);
        if (kept.Count > 0)
        {
            Rewrite(kept, ended: false);
            inOrder = [];
        }
        var mode = kept.Count > 0 ? FileMode.Append : FileMode.Create;
        stream = new FileStream(path, mode, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        writer = new RowWriter(stream, format, started: kept.Count > 0, deviations);
        settingsFile?.SetLength(0);
        settingsFile?.Write(Encoding.UTF8.GetBytes(settings + "\n"));
    }

    /// <returns>The settings that the file held.</returns>
    private string Lock(string settingsPath)
    {
        try
        {
            settingsFile = new FileStream(settingsPath, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, 0);
        }
        catch (IOException error) when (File.Exists(settingsPath))
        {
            throw new BiqaException($"{path} is being written by another run. Wait, or name another --output.", error);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new BiqaException(
                $"{path}: permission to write in its folder is denied. Name another --output.", error);
        }
        using var reader = new StreamReader(settingsFile, leaveOpen: true);
        return reader.ReadToEnd().Trim();
    }

    /// <returns>The rows to keep. An input's error row is not one, since its cause may have gone away.</returns>
    private List<Prediction> Recover(IReadOnlyList<string> inputs)
    {
        if (new FileInfo(path).Length > MaxResumeBytes)
            throw new BiqaException($"{path} is over 1 GB, the limit for --resume. Split the run with --shard.");
        var reader = new RowReader(path, format);
        var rows = reader.Read(File.ReadAllBytes(path));

        // "./a.jpg" and "a.jpg" are one image.
        static string Key(string image) => image == "" || image.Contains('\0') ? image : Path.GetFullPath(image);
        var keys = inputs.Select(input => Key(reader.AsRead(input))).ToList();
        var waiting = rows.Where(row => row.Error is null).GroupBy(row => Key(row.Path))
            .ToDictionary(group => group.Key, group => new Queue<Prediction>(group));
        earlier =
            [.. keys.Select(key => waiting.GetValueOrDefault(key) is { Count: > 0 } some ? some.Dequeue() : null)];

        var wanted = keys.ToHashSet();
        foreign = [.. rows.Where(row => !wanted.Contains(Key(row.Path)))];
        return [.. foreign, .. earlier.OfType<Prediction>()];
    }

    private void Rewrite(List<Prediction> rows, bool ended) => AtomicFile.Write(ImageFile.RealPath(path), target =>
    {
        var copy = new RowWriter(target, format, deviations: deviations);
        rows.ForEach(copy.Write);
        if (ended)
            copy.End();
    });
}
