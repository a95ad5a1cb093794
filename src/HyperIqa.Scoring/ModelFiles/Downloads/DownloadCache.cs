using System.Security.Cryptography;
using HyperIqa.Data.Files;

namespace HyperIqa.Scoring.ModelFiles.Downloads;

/// <summary>The folder in which published files are kept, each downloaded once.</summary>
internal sealed class DownloadCache(string folder)
{
    /// <summary>Stands in for the Hugging Face hub.</summary>
    public string? Mirror { get; init; }

    /// <summary>Never opens a connection.</summary>
    public bool Offline { get; init; }

    /// <summary>The user's token for the hub. Only the hub or its mirror gets it, and never in the clear.</summary>
    public string? HubToken { get; init; }

    public Download Download { get; init; } = new();

    public static DownloadCache FromEnvironment() => new(CacheFolder.Path)
    {
        Mirror = Environment.GetEnvironmentVariable("HF_ENDPOINT"),
        HubToken = Environment.GetEnvironmentVariable("HF_TOKEN")?.Trim() is { Length: > 0 } token ? token : null,
        Offline = Environment.GetEnvironmentVariable("HF_HUB_OFFLINE")?.ToUpperInvariant()
            is "1" or "ON" or "YES" or "TRUE",
    };

    public string PathOf(PublishedFile published) => Path.Combine(folder, published.FileName);

    /// <summary>Whether the file is here, with the right SHA-256.</summary>
    public bool Holds(PublishedFile published)
    {
        if (!File.Exists(PathOf(published)))
            return false;
        using var stream = File.OpenRead(PathOf(published));
        return Convert.ToHexStringLower(SHA256.HashData(stream)) == published.Sha256;
    }

    /// <summary>The path of the file, after downloading it if need be.</summary>
    public string Fetch(PublishedFile published, Action<string> note, CancellationToken cancel)
    {
        var path = PathOf(published);
        if (Holds(published))
            return path;
        if (File.Exists(path))
            note($"{path} is damaged or is another file: its SHA-256 should be {published.Sha256}.");

        var address = published.AddressAt(Mirror);
        if (Offline)
            throw Unavailable("HF_HUB_OFFLINE is set");
        try
        {
            using var downloadLock = TakeDownloadLock(path, note, cancel);
            if (!Holds(published))
            {
                note($"Downloading {published.Name} from {address}");
                var takesToken = published.IsOnHub && (address.Scheme == Uri.UriSchemeHttps || address.IsLoopback);
                var download = Download with { Token = takesToken ? HubToken : null };
                AtomicFile.Write(path, file => download.Run(address, published.Sha256, file, note, cancel));
            }
            return path;
        }
        catch (HttpRequestException error)
        {
            throw Unavailable(error.Message.TrimEnd('.'), error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BiqaException(
                $"{path}: the download cannot be saved here: {error.Message.TrimEnd('.')}. "
                + "Set BIQA_CACHE to a folder that you can write to, with room for it.", error);
        }

        BiqaException Unavailable(string cause, Exception? error = null) => new(
            $"{published.Name} cannot be downloaded: {cause}. Fetch {address} some other way, "
            + $"and put it in the folder {folder} under the name {published.FileName}", error);
    }

    /// <summary>
    /// Lets one process download while the others wait. The system frees the lock of a killed process. Where a file
    /// system has no locks, each process downloads a copy of its own, and the rename keeps that safe.
    /// </summary>
    private FileStream TakeDownloadLock(string path, Action<string> note, CancellationToken cancel)
    {
        Directory.CreateDirectory(folder);
        return FileLock.Take(
            path + ".lock",
            cancel,
            waiting: () => note($"Waiting for another process that is downloading {Path.GetFileName(path)}."));
    }
}
