using HyperIqa.Cli.Output.Pages;
using HyperIqa.Data.Files;
using HyperIqa.Data.Images.Archives;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Output.Scores;

/// <summary>
/// The file of <c>--output</c>. It is replaced only when a run has ended well. Until then each new score goes to a
/// hidden journal beside it, where a resumed run finds it, and which is the lock that keeps a second run out.
/// </summary>
internal sealed class OutputFile : IDisposable
{
    private const string Remedy = "The file is unchanged: name another --output, or delete it.";

    private readonly string path;
    private readonly IReadOnlyList<ScoreSettings> settings;
    private readonly string digest;
    private readonly bool hadRecord;
    private readonly FileStream journal;
    private readonly Stream rows, record;
    private readonly List<Prediction> oldRows = [];

    /// <summary>The keys of the old rows whose images this run has not met, and of those that are gone.</summary>
    private readonly HashSet<string> unmet = [], missing = [];
    private readonly ILookup<string?, Prediction> byHash = Array.Empty<Prediction>().ToLookup(row => row.Hash);

    /// <summary>The rows of a resumed run, which wait for those of other images to go first.</summary>
    private readonly List<Verdict>? waiting;
    private readonly RowWriter writer;
    private bool isCommitted;

    /// <param name="settings">Those of each model, in order.</param>
    public OutputFile(string path, RowLayout layout, IReadOnlyList<ScoreSettings> settings, bool resumes)
    {
        this.path = path;
        this.settings = settings;
        digest = ScoreRecord.Digest(settings);
        var recorded = ScoreRecord.ReadSettings(path);
        hadRecord = recorded.Count > 0;
        if (FileHashes.Target(path) is { Length: > 0 } && (layout.Format != RowFormat.Paths || !hadRecord))
            oldRows = ReadOwnRows(path);
        journal = FileLock.TryTake(ScoreRecord.Beside(path) + "-journal")
            ?? throw new BiqaException($"{path} is being written by another run. Wait, or name another --output.");
        rows = ScratchFile.Beside(path);
        record = ScratchFile.Beside(path);
        if (resumes)
        {
            List<Prediction> journalled = [.. ScoreRecord.ReadRows(JournalLines(), digest)];
            if (recorded.Find(model => !settings.Any(model.Matches)) is { } other)
                DropOtherModelsRows(other, isBeingReplaced: journalled.Count > 0);
            byHash = journalled.Concat(RecordedRows()).ToLookup(row => row.Hash);
            waiting = [];
            layout = Widen(layout);
        }
        unmet = [.. oldRows.Select(row => ImageKey.Of(row.Path))];
        writer = new RowWriter(rows, layout);

        // A kill may have left half a line.
        if (journal.Seek(0, SeekOrigin.End) > 0)
            journal.Write("\n"u8);
    }

    /// <summary>After the last image: whether all the scores are known to come from this run's models.</summary>
    public bool KnowsEveryModel => hadRecord || !OtherRows.Where(row => row.Score is not null)
        .ExceptBy(byHash.SelectMany(same => same).SelectMany(Keys), row => ImageKey.Of(row.Path)).Any();

    /// <summary>After the last image: the rows of a resumed file that are not about this run's images.</summary>
    public List<Prediction> OtherRows => waiting is null
        ? []
        : [.. oldRows.Where(row => unmet.Contains(ImageKey.Of(row.Path))).DistinctBy(row => row.Path)];

    /// <summary>After the last image: how many old scores would go without a look at their images.</summary>
    public int ScoresAtStake => oldRows.Count(row => row.Score is not null && ImageKey.Of(row.Path) is var key
        && (missing.Contains(key) || (waiting is null && unmet.Contains(key))));

    /// <summary>The rows that these settings gave for the bytes with this hash. Several threads may ask.</summary>
    public IEnumerable<Prediction> Earlier(string hash) => byHash[hash];

    /// <summary>Takes every image's row as soon as it is ready, whether or not the file is to show it.</summary>
    public void Keep(Prediction row, bool isResumed)
    {
        foreach (var key in Keys(row))
        {
            if (unmet.Remove(key) && row.ErrorKind == ErrorKind.ImageNotFound)
                missing.Add(key);
        }
        // An archive has a row only while it is damaged.
        if (unmet.Count > 0 && MemberPaths.Split(row.Path) is var (archive, _))
            unmet.Remove(ImageKey.Of(archive));
        if (row.Score is null)
            return;
        var line = ScoreRecord.Line(row, digest);
        if (!isResumed)
            journal.Write(line);
        record.Write(line);
    }

    public void Write(Verdict verdict)
    {
        if (waiting is null)
            writer.Write(verdict);
        else
            waiting.Add(verdict);
    }

    /// <summary>Puts the new file and its record in place of the old.</summary>
    public void Commit()
    {
        foreach (var verdict in OtherRows.Select(row => new Verdict(row)).Concat(waiting ?? []))
            writer.Write(verdict);
        writer.End();
        var kept = byHash.SelectMany(same => same).Where(row => Keys(row).Any(unmet.Contains));
        foreach (var row in kept.DistinctBy(row => (row.Path, row.Hash)))
            record.Write(ScoreRecord.Line(row, digest));

        // Both are on the disk before either is renamed, so a full disk changes neither.
        AtomicFile.Write(ScoreRecord.Beside(path), newRecord =>
        {
            foreach (var model in KnowsEveryModel ? settings : [])
                newRecord.Write(ScoreRecord.Line(model));
            CopyWhole(record, newRecord);
            AtomicFile.Write(path, newRows => CopyWhole(rows, newRows));
        });
        isCommitted = true;
    }

    public void Dispose()
    {
        var isNeeded = !isCommitted && journal.Length > 0;
        rows.Dispose();
        record.Dispose();
        journal.Dispose();
        if (!isNeeded)
            File.Delete(journal.Name);
    }

    private static List<Prediction> ReadOwnRows(string path)
    {
        var table = ScoreFile.Read(
            path, cause => $"{cause.Split(". ")[0].TrimEnd('.')}, so it is not as biqa writes it. {Remedy}",
            mayBeUnfinished: true);
        return ScoreFile.IsOurs(table) ? ScoreFile.Rows(table) : throw new BiqaException(
            $"{path} is not a table that biqa wrote: it has the columns {Wording.List(table.Headings, 20)}. {Remedy}");
    }

    // The aligned table spells control characters out.
    private static string[] Keys(Prediction row) => [ImageKey.Of(row.Path), ImageKey.Of(Messages.Printable(row.Path))];

    private static void CopyWhole(Stream from, Stream to)
    {
        from.Position = 0;
        from.CopyTo(to);
        to.Flush();
    }

    private IEnumerable<string> JournalLines()
    {
        using var reader = new StreamReader(journal, leaveOpen: true);
        while (reader.ReadLine() is { } line)
            yield return line;
    }

    /// <param name="isBeingReplaced">Whether this run continues one that was to replace the file.</param>
    private void DropOtherModelsRows(ScoreSettings other, bool isBeingReplaced)
    {
        if (isBeingReplaced || oldRows.TrueForAll(row => row.Score is null))
        {
            oldRows.Clear();
            return;
        }
        Dispose();
        throw new BiqaException(
            $"{path} has {other.Column} by {other}, and this run has {string.Join(" and ", settings)}. Either pass "
            + $"{other.Origin} with the options that it had, or leave out --resume to start afresh.");
    }

    /// <summary>The rows of the file's record. A file that was joined has them in the records of its parts.</summary>
    private IEnumerable<Prediction> RecordedRows()
    {
        var own = ScoreRecord.ReadRows(ScoreRecord.Lines(ScoreRecord.Beside(path)), digest).ToList();
        if (own.Count >= oldRows.Count(row => row.Score is not null))
            return own;
        var nearby = new EnumerationOptions
        {
            AttributesToSkip = FileAttributes.None,
            RecurseSubdirectories = true,
            MaxRecursionDepth = 1,
        };
        string[] folders = [Path.GetDirectoryName(Path.GetFullPath(path))!, Environment.CurrentDirectory];
        var records = folders.SelectMany(folder => Directory.EnumerateFiles(folder, $".*{ScoreRecord.Ending}", nearby));
        return ScoreRecord.ReadRows(records.Distinct().SelectMany(ScoreRecord.Lines), digest);
    }

    /// <summary>A resumed file keeps its columns, even those that this run does not ask for.</summary>
    private RowLayout Widen(RowLayout layout) => layout with
    {
        HasDeviations = layout.HasDeviations || oldRows.Exists(row => row.Deviation is not null),
        HasFaults = layout.HasFaults || oldRows.Exists(row => row.IsExplained),
        OtherScores = [.. layout.OtherScores.Union(oldRows.SelectMany(row => row.OtherScores.Keys))],
        Strengths = [.. layout.Strengths.Union(oldRows.SelectMany(row => row.Strengths.Keys))],
    };
}
