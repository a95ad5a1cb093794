using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using HyperIqa.Core.Recipes;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Files;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Training;

/// <summary>What a run was started with, besides its recipe.</summary>
/// <param name="RowsHash">The hash of the training rows' names and scores, in order.</param>
/// <param name="Source">Loads the whole data set again.</param>
/// <param name="MoreSources">The same for each data set after the first.</param>
/// <param name="Holdout">See <see cref="TrainingJob.HoldoutShare"/>.</param>
/// <param name="Identity">Where there is none, the seed and the training rows alone identify the run.</param>
internal sealed record RunRecord(
    int Format, int Seed, string Dataset, int Images, string RowsHash, DatasetSource? Source = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    IReadOnlyList<DatasetSource>? MoreSources = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    double? Holdout = null,
    RunIdentity? Identity = null)
{
    /// <summary>The <see cref="RowsHash"/> of a run that trains on these rows.</summary>
    public static string HashOf(Dataset rows)
    {
        var lines = rows.Images.Select(image => FormattableString.Invariant($"{image.Name}\t{image.Mos:R}"));
        var text = string.Join('\n', lines.Prepend($"{rows.HigherIsBetter}"));
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
    }
}

/// <summary>The folder that one training writes.</summary>
internal sealed class RunFolder(string folder)
{
    private const int Format = 1;

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        WriteIndented = true,
    };

    public string Folder => folder;

    /// <summary>Every setting, with nothing left to a default.</summary>
    public string RecipeFile => Path.Combine(folder, "recipe.toml");

    /// <summary>See <see cref="TrainingLog"/>.</summary>
    public string Log => Path.Combine(folder, "log.jsonl");

    public string Checkpoint => Path.Combine(folder, "checkpoint.safetensors");

    /// <summary>It is there once training has ended.</summary>
    public string Model => Path.Combine(folder, ModelFile.NameInRun);

    /// <summary>For work that is worth keeping only until training ends.</summary>
    public string Scratch => Path.Combine(folder, "scratch");

    public bool IsStarted => File.Exists(RecordFile);

    /// <summary>
    /// Whether a run could start here and touch nothing. A start that was killed at once leaves no run.
    /// </summary>
    public bool IsVacant =>
        !Path.Exists(folder) || (Directory.Exists(folder) && Directory.GetFileSystemEntries(folder).All(IsLeftover));

    private string RecordFile => Path.Combine(folder, "run.json");

    private string LockPath => Path.Combine(folder, ".lock");

    public RunRecord ReadRecord()
    {
        try
        {
            using var json = JsonDocument.Parse(File.ReadAllText(RecordFile));
            return json.RootElement.GetProperty("format").GetInt32() == Format
                ? RunMigration.Upgrade(json.Deserialize<RunRecord>(Json)!, Recipe.Load(RecipeFile))
                : throw new BiqaException($"{RecordFile}: this run is of a later format than {Format}. Upgrade biqa.");
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new BiqaException(
                $"{RecordFile}: this file is damaged. Restore it, or train into a new folder.", error);
        }
    }

    /// <summary>
    /// Takes the folder for this process and this job, until the result is disposed or the process ends.
    /// </summary>
    public IDisposable Claim(TrainingJob job)
    {
        var record = new RunRecord(
            Format, job.Seed, job.Dataset.Name, job.Dataset.Images.Count, RunRecord.HashOf(job.Dataset),
            job.Dataset.Source, job.Dataset.MoreSources, job.HoldoutShare, RunIdentity.Of(job));
        var runLock = Lock();
        try
        {
            if (IsStarted)
            {
                RequireSame(job.Recipe, record);
                return runLock;
            }
            AtomicFile.WriteText(RecipeFile, job.Recipe.ToToml());
            AtomicFile.WriteText(RecordFile, JsonSerializer.Serialize(record, Json) + "\n");
            return runLock;
        }
        catch
        {
            runLock.Dispose();
            throw;
        }
    }

    /// <summary>Removes the scratch folder, and the halves of checkpoints that kills left.</summary>
    public void Tidy()
    {
        if (Directory.Exists(Scratch))
            Directory.Delete(Scratch, recursive: true);
        foreach (var file in Directory.GetFiles(folder, "*.safetensors.*").Where(IsPartial))
            File.Delete(file);
    }

    /// <summary>
    /// Takes back a start that has nothing to show, so that the folder does not block a corrected command.
    /// The folder must be claimed.
    /// </summary>
    public void UndoIdleStart()
    {
        if (File.Exists(Checkpoint) || File.Exists(Log) || File.Exists(Model))
            return;
        Tidy();
        File.Delete(RecordFile);
        File.Delete(RecipeFile);
    }

    /// <summary>Removes a folder that holds nothing but its lock, unless another process has that.</summary>
    public void RemoveIfEmpty()
    {
        if (!File.Exists(LockPath) || Directory.GetFileSystemEntries(folder).Length > 1)
            return;
        using (var runLock = FileLock.TryTake(LockPath))
        {
            if (runLock is null)
                return;
        }
        File.Delete(LockPath);
        Directory.Delete(folder);
    }

    private static bool IsPartial(string path) => path.EndsWith(".partial", StringComparison.Ordinal);

    private bool IsLeftover(string path) =>
        File.Exists(LockPath) && (path == LockPath || path == RecipeFile || IsPartial(path));

    private FileStream Lock()
    {
        Directory.CreateDirectory(folder);
        return FileLock.TryTake(LockPath) ?? throw new BiqaException(
            $"{folder}: another process is training here. Wait for it, or pass another --out.");
    }

    private void RequireSame(Recipe recipe, RunRecord record)
    {
        var saved = ReadRecord();
        var difference = Recipe.Load(RecipeFile).FirstDifference(recipe)
            ?? (saved.Seed != record.Seed ? $"the seed {saved.Seed}"
                : saved.RowsHash != record.RowsHash ? $"other training rows ({saved.Images} of {saved.Dataset})"
                : saved.Identity?.FirstDifference(record.Identity!));
        if (difference is null)
            return;
        var test = File.Exists(Model) ? $" To test its model on other rows, use biqa eval --model {folder}." : "";
        throw new BiqaException(
            $"{folder}: this run was started with {difference}. Go on with the same, or pass another --out.{test}");
    }
}
