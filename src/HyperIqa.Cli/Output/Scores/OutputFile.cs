using System.Text;
using HyperIqa.Data.Files;
using HyperIqa.Data.Images;

namespace HyperIqa.Cli.Output.Scores;

/// <param name="Inputs">The paths of all the images of this run.</param>
/// <param name="CheckParts">Throws if a part of a joined file has the scores of another model.</param>
internal sealed record Resumption(
    IReadOnlyList<string> Inputs, Action<IReadOnlyList<List<Prediction>>>? CheckParts = null);

/// <summary>
/// The file of <c>--output</c>. It is valid up to its last whole row at every moment, so a run can be resumed.
/// A hidden file beside it records the settings of its scores, and is the lock that keeps a second run out.
/// </summary>
internal sealed class OutputFile : IRowSink
{
    private readonly string path;
    private readonly ScoreSettings settings;
    private readonly RowOrder? order;
    private RowLayout layout;
    private FileStream? settingsFile;
    private FileStream? stream;
    private RowWriter? writer;
    private ScoreSettings? recorded;

    /// <summary>Every input's row, if the file must be written again at the end to put them in order.</summary>
    private List<Prediction>? finalRows;
    private int position;

    private OutputFile(string path, RowLayout layout, ScoreSettings settings, RowOrder? order)
    {
        this.path = path;
        this.settings = settings;
        this.layout = layout;
        this.order = order;
    }

    /// <summary>Empty unless the run is resumed.</summary>
    public EarlierRows Earlier { get; private set; } = EarlierRows.None;

    /// <summary>Whether earlier scores were kept on trust, with no record or check of their model.</summary>
    public bool HasUnknownModel { get; private set; }

    /// <param name="resumption">Null to start afresh.</param>
    /// <param name="order">Of the finished file. Null for the input's.</param>
    public static OutputFile Open(
        string path, RowLayout layout, ScoreSettings settings, Resumption? resumption, RowOrder? order = null)
    {
        var file = new OutputFile(path, layout, settings, order);
        try
        {
            file.Start(resumption);
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Takes the row of every input in turn, and writes those that the file lacks.</summary>
    public bool Write(Prediction row)
    {
        var held = Earlier[position++];
        if (held is null || (layout.HasFaults && EarlierRows.Adds(row, held)))
            writer!.Write(row);
        finalRows?.Add(row);
        return true;
    }

    public void End()
    {
        writer!.End();
        stream!.Dispose();
        if (finalRows is null)
            return;

        // An image that --min-size kept from the inputs gets a row all the same if it fails the gate.
        var written = Earlier.Foreign.Count == 0 ? [] : finalRows.Select(row => row.Path).ToHashSet();
        var others = Earlier.Foreign.FindAll(row => !written.Contains(row.Path));
        Rewrite([.. others, .. order?.Sort(finalRows) ?? finalRows], ended: true);
    }

    public void Dispose()
    {
        stream?.Dispose();
        settingsFile?.Dispose();
    }

    private void Start(Resumption? resumption)
    {
        recorded = AtomicFile.IsDevice(path) ? null : Lock();
        if (resumption is not null && settingsFile is not null && File.Exists(path))
        {
            Earlier = EarlierRows.Read(path, resumption.Inputs);
            RequireOneModel(resumption);
        }

        List<Prediction> kept = [.. Earlier.Foreign, .. Earlier.Scored];
        layout = layout with
        {
            HasDeviations = layout.HasDeviations || kept.Exists(row => row.Deviation is not null),
            HasFaults = layout.HasFaults || kept.Exists(row => row.IsExplained),
        };
        if (kept.Count > 0)
            Rewrite(kept, ended: false);
        if (kept.Count > 0 || order is not null)
            finalRows = [];
        var mode = kept.Count > 0 ? FileMode.Append : FileMode.Create;
        stream = new FileStream(path, mode, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        writer = new RowWriter(stream, layout, started: kept.Count > 0);
        settingsFile?.SetLength(0);
        settingsFile?.Write(Encoding.UTF8.GetBytes(settings.ToText()));
    }

    private void RequireOneModel(Resumption resumption)
    {
        var hasScores = Earlier.Scored.Any() || Earlier.Foreign.Exists(row => row.Error is null);
        if (hasScores && recorded?.Matches(settings) == false)
        {
            throw new BiqaException(
                $"{path} was scored with {recorded}, and this run has {settings}. "
                + $"Score with {recorded.Origin} and its options, or leave out --resume to start afresh.");
        }

        if (hasScores && recorded?.Others.FirstOrDefault(other => !settings.Others.Any(other.Matches)) is { } lost)
        {
            throw new BiqaException(
                $"{path} has {lost}, and this run has {string.Join(" and ", settings.Others)}. "
                + "Use the same models and options, or leave out --resume to start afresh.");
        }

        // Joining leaves the shards' records behind, and any record here is of an older file of this name.
        var isJoined = Earlier.Parts.Count > 1;
        if (isJoined)
            resumption.CheckParts?.Invoke(Earlier.Parts);
        HasUnknownModel = !isJoined && recorded is null && Earlier.Scored.Any();
    }

    /// <returns>The settings that the hidden file held.</returns>
    private ScoreSettings? Lock()
    {
        var settingsPath = ScoreSettings.PathBeside(path);
        Directory.CreateDirectory(Path.GetDirectoryName(settingsPath)!);
        try
        {
            settingsFile = FileLock.TryTake(settingsPath)
                ?? throw new BiqaException($"{path} is being written by another run. Wait, or name another --output.");
        }
        catch (UnauthorizedAccessException error)
        {
            throw new BiqaException(
                $"{path}: permission to write in its folder is denied. Name another --output.", error);
        }
        using var reader = new StreamReader(settingsFile, leaveOpen: true);
        return ScoreSettings.Parse(reader.ReadToEnd());
    }

    private void Rewrite(List<Prediction> rows, bool ended) => AtomicFile.Write(ImageFile.RealPath(path), target =>
    {
        var copy = new RowWriter(target, layout);
        rows.ForEach(copy.Write);
        if (ended)
            copy.End();
    });
}
