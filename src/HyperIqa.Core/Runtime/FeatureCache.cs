using System.Globalization;
using HyperIqa.Data.Files;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.ModelFiles.Downloads;

namespace HyperIqa.Core.Runtime;

/// <summary>
/// The folder of stored features, and its limit. Each training holds it while it runs. The last to let go drops the
/// files that were used longest ago, so none is taken from under a training that needs it.
/// </summary>
/// <param name="Limit">In bytes.</param>
internal sealed record FeatureCache(string Folder, long Limit)
{
    public const string LimitVariable = "BIQA_CACHE_LIMIT_GB";
    public const double DefaultGigabytes = 20;

    private const string ChecksumKey = "tensors_checksum";

    public static string UsualFolder => Path.Combine(CacheFolder.Path, "features");

    private string LockPath => Path.Combine(Folder, ".lock");

    public static FeatureCache FromEnvironment()
    {
        var text = Environment.GetEnvironmentVariable(LimitVariable);
        var gigabytes = DefaultGigabytes;
        if (!string.IsNullOrEmpty(text)
            && !(double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out gigabytes)
                && gigabytes is >= 0 and <= 1e6))
        {
            throw new BiqaException($"{LimitVariable} is \"{text}\". Set it to a number of gigabytes, such as 20.");
        }
        return new FeatureCache(UsualFolder, (long)(gigabytes * 1e9));
    }

    /// <returns>Null for a file that is missing or damaged, which is then made again.</returns>
    public static TensorFile? TryRead(string path)
    {
        try
        {
            if (!File.Exists(path))
                return null;
            MarkUsed(path);
            var file = Safetensors.Read(path);
            var recorded = file.Metadata.GetValueOrDefault(ChecksumKey);
            return recorded is null || recorded == Checksum.Of("", file.Tensors) ? file : null;
        }
        catch (Exception error) when (error is BiqaException or IOException)
        {
            return null;
        }
    }

    /// <summary>Writes one tensor, with a checksum that <see cref="TryRead"/> tests.</summary>
    public static void Write(string path, string name, StoredTensor tensor)
    {
        var tensors = new Dictionary<string, StoredTensor> { [name] = tensor };
        var metadata = new Dictionary<string, string> { [ChecksumKey] = Checksum.Of("", tensors) };
        Write(path, new TensorFile(tensors, metadata));
    }

    public static void Write(string path, TensorFile file)
    {
        try
        {
            Safetensors.Write(path, file);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Another worker may have saved the same, and Windows does not replace a file that is being read.
            if (TryRead(path) is null)
                throw CannotSave(Path.GetDirectoryName(path)!, error);
        }
    }

    /// <summary>Keeps other processes from doing the same piece of work, until the result is disposed of.</summary>
    public static IDisposable Lock(string work, CancellationToken cancel)
    {
        try
        {
            Directory.CreateDirectory(UsualFolder);
            return FileLock.Take(Path.Combine(UsualFolder, $".{work}"), cancel);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw CannotSave(UsualFolder, error);
        }
    }

    /// <summary>The stored features: each backbone has a folder, with a file for each image.</summary>
    public FileInfo[] Files() => Directory.Exists(Folder)
        ? [.. new DirectoryInfo(Folder).GetDirectories().SelectMany(store => store.GetFiles("*.safetensors*"))]
        : [];

    /// <summary>Does <paramref name="work"/> with nothing dropped, and then trims the cache to its limit.</summary>
    public T Hold<T>(Func<T> work, CancellationToken cancel)
    {
        var held = Attempt(() =>
        {
            Directory.CreateDirectory(Folder);
            return FileLock.Share(LockPath, cancel);
        });
        try
        {
            return work();
        }
        finally
        {
            held?.Dispose();
            Attempt(() => TrimTo(Limit));
        }
    }

    /// <returns>False, with nothing dropped, while a training holds the cache.</returns>
    public bool TrimTo(long bytes)
    {
        if (!Directory.Exists(Folder))
            return true;
        using var alone = FileLock.TryTake(LockPath);
        if (alone is null)
            return false;
        var kept = 0L;
        foreach (var file in Files().OrderByDescending(file => file.LastWriteTimeUtc))
        {
            kept += file.Length;
            if (kept > bytes)
                file.Delete();
        }
        foreach (var store in Directory.GetDirectories(Folder))
        {
            if (!Directory.EnumerateFileSystemEntries(store).Any())
                Directory.Delete(store);
        }
        return true;
    }

    /// <summary>
    /// Puts a file last in line to be dropped, since systems do not reliably keep the time of reading. Another user's
    /// file cannot be marked, and is as good to read.
    /// </summary>
    private static void MarkUsed(string path) =>
        Attempt(() => new FileInfo(path) { LastWriteTimeUtc = DateTime.UtcNow });

    private static BiqaException CannotSave(string folder, Exception error) => new(
        $"{folder}: features cannot be saved here: {error.Message.TrimEnd('.')}. Make room, or set BIQA_CACHE.", error);

    /// <summary>A cache that cannot be written to must not stop a method that stores nothing.</summary>
    private static T? Attempt<T>(Func<T> action)
    {
        try
        {
            return action();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return default;
        }
    }
}
