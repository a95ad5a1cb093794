using HyperIqa.Core.Recipes;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Files;

namespace HyperIqa.Core.Experiments;

/// <summary>The folder of an evaluation over splits. Each split is a run inside it. Processes may share it.</summary>
internal sealed class SharedRun(string folder)
{
    private const string SplitPrefix = "split-", Official = "official", Locks = ".locks";

    public string Folder => folder;

    public string RecipeFile => Path.Combine(folder, "recipe.toml");

    public bool IsStarted => File.Exists(ProtocolFile);

    private string ProtocolFile => Path.Combine(folder, "evaluation.json");

    private string StartLock => Path.Combine(folder, Locks, "start");

    public Protocol ReadProtocol()
    {
        var saved = RecordFile.Read<Protocol>(ProtocolFile);
        return saved with { Source = RunMigration.Upgrade(saved.Source, saved.Identity) };
    }

    /// <summary>Checks the scores and the files, and groups the images as this evaluation's splits do.</summary>
    public Dictionary<string, string> GroupsOf(Dataset dataset, NearCopyFinder copies)
    {
        dataset.RequireNoOutliers();
        return IsStarted && ReadProtocol().Identity is null
            ? Leaks.GroupsOfFirstRelease(dataset, DatasetCheck.Require(dataset))
            : copies.Groups(dataset);
    }

    public string FolderOf(DataSplit split) => Path.Combine(folder, NameOf(split));

    public string LockOf(DataSplit split) => Path.Combine(folder, Locks, NameOf(split));

    /// <summary>The splits that have been started, in order.</summary>
    public IEnumerable<string> SplitFolders() =>
        Directory.GetDirectories(folder)
            .Where(path => Path.GetFileName(path) is var name && name.StartsWith(SplitPrefix, StringComparison.Ordinal)
                && (name[SplitPrefix.Length..] == Official || name[SplitPrefix.Length..].All(char.IsAsciiDigit)))
            .OrderBy(path => path.Length).ThenBy(path => path, StringComparer.Ordinal);

    /// <summary>Starts the evaluation, or refuses if the one that is here is another.</summary>
    public void Join(Protocol protocol, Recipe recipe, CancellationToken cancel)
    {
        // In this order, since another process may start the evaluation between the two questions.
        if (!IsVacant() && !IsStarted)
            throw new BiqaException($"{folder}: this is neither an evaluation nor empty. Pass another --out.");
        Directory.CreateDirectory(Path.Combine(folder, Locks));
        using var runLock = FileLock.Take(StartLock, cancel);
        if (!IsStarted)
        {
            AtomicFile.WriteText(RecipeFile, recipe.ToToml());
            RecordFile.Write(ProtocolFile, protocol);
            return;
        }

        // The recipe comes first, since one that names other files changes the protocol's hash of them too.
        var saved = Recipe.Load(RecipeFile);
        if (saved.MigrationWarning is not null)
            throw new BiqaException($"{folder}: its splits are of another method. Use biqa report, or another --out.");
        var inRecipe = StartDifference(saved, recipe) ?? saved.FirstDifference(recipe);
        if ((inRecipe ?? ReadProtocol().FirstDifference(protocol)) is { } old)
        {
            throw new BiqaException(
                $"{folder}: this evaluation was started with {old}. Go on with the same, or pass another --out.");
        }
    }

    /// <summary>
    /// Takes back an evaluation in which no split has anything to show and none is being worked on, so that the folder
    /// does not block a corrected command.
    /// </summary>
    public void UndoIdleStart()
    {
        using var runLock = FileLock.Take(StartLock, CancellationToken.None);
        foreach (var split in SplitFolders())
        {
            using var free = FileLock.TryTake(Path.Combine(folder, Locks, Path.GetFileName(split)));
            if (free is null || new RunFolder(split).IsStarted || TestFiles.AreIn(split))
                return;
        }
        File.Delete(ProtocolFile);
        File.Delete(RecipeFile);
    }

    /// <summary>Over the splits that have ended; null before the first has.</summary>
    public Result? ResultSoFar() =>
        SplitFolders().Where(TestFiles.AreIn).Select(TestFiles.Read).ToList() switch
        {
            [] => null,
            [{ Split: null } official] => Result.Of(official),
            var tests => Result.Over(tests),
        };

    /// <returns>The --start-from that <paramref name="saved"/> has in place of the wanted one, or null.</returns>
    private static string? StartDifference(Recipe saved, Recipe wanted)
    {
        var model = saved.StartFrom;
        return model == wanted.StartFrom ? null : model.Length > 0 ? $"--start-from {model}" : "no --start-from";
    }

    private static string NameOf(DataSplit split) =>
        SplitPrefix + (split.Number is { } number ? $"{number:00}" : Official);

    // A scheduler's logs may come first, and a start that was killed leaves its locks and perhaps the recipe.
    private bool IsVacant() => Directory.Exists(folder)
        ? Directory.GetFileSystemEntries(folder).All(entry => Path.GetFileName(entry) == "logs")
            || Directory.Exists(Path.Combine(folder, Locks))
        : !File.Exists(folder);
}
