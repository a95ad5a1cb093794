using System.Security.Cryptography;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Files;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Backbones;

/// <summary>The folder in which pretrained backbones are kept, each downloaded once.</summary>
internal sealed class BackboneStore(string folder)
{
    /// <summary>Stands in for the Hugging Face hub.</summary>
    public string? Mirror { get; init; }

    /// <summary>Never opens a connection.</summary>
    public bool Offline { get; init; }

    public Download Download { get; init; } = new();

    public static BackboneStore FromEnvironment() => new(CacheFolder.Path)
    {
        Mirror = Environment.GetEnvironmentVariable("HF_ENDPOINT"),
        Offline = Environment.GetEnvironmentVariable("HF_HUB_OFFLINE")?.ToUpperInvariant()
            is "1" or "ON" or "YES" or "TRUE",
    };

    /// <summary>The tensors of a named backbone or of a local file, under torchvision's names.</summary>
    public static TensorFile Load(string nameOrPath, Action<string> note, CancellationToken cancel)
    {
        var named = PretrainedBackbone.Find(nameOrPath);
        if (named is null && !Path.Exists(nameOrPath))
        {
            var names = string.Join(", ", PretrainedBackbone.ResNets.Select(backbone => backbone.Name));
            throw new BiqaException($"{nameOrPath}: there is no such backbone. Give a file, or one of {names}.");
        }
        var path = named is null ? nameOrPath : FromEnvironment().Fetch(named, note, cancel);
        return WeightsFile.Read(path).Network("layer1.0.conv1.weight", path)
            ?? throw new BiqaException(
                $"{path}: holds no ResNet with torchvision's tensor names. Give torchvision's or timm's weights.");
    }

    public string PathOf(PretrainedBackbone backbone) => Path.Combine(folder, backbone.FileName);

    /// <summary>Whether the backbone's file is here, with the right SHA-256.</summary>
    public bool Holds(PretrainedBackbone backbone)
    {
        if (!File.Exists(PathOf(backbone)))
            return false;
        using var stream = File.OpenRead(PathOf(backbone));
        return Convert.ToHexStringLower(SHA256.HashData(stream)) == backbone.Sha256;
    }

    /// <summary>The path of the backbone's file, after downloading it if need be.</summary>
    public string Fetch(PretrainedBackbone backbone, Action<string> note, CancellationToken cancel)
    {
        var path = PathOf(backbone);
        if (Holds(backbone))
            return path;
        if (File.Exists(path))
            note($"{path} is damaged or is another file: its SHA-256 should be {backbone.Sha256}.");

        var address = backbone.AddressAt(Mirror);
        if (Offline)
            throw Unavailable("HF_HUB_OFFLINE is set");
        try
        {
            using var downloadLock = TakeDownloadLock(path, note, cancel);
            if (!Holds(backbone))
            {
                note($"Downloading {backbone.Name} from {address}");
                AtomicFile.Write(path, file => Download.Run(address, backbone.Sha256, file, note, cancel));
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
                $"{path}: the backbone cannot be saved here: {error.Message.TrimEnd('.')}. "
                + "Set BIQA_CACHE to a folder that you can write to, with room for it.", error);
        }

        BiqaException Unavailable(string cause, Exception? error = null) => new(
            $"{backbone.Name} cannot be downloaded: {cause}. Fetch {address} some other way, "
            + $"and put it in the folder {folder} under the name {backbone.FileName}", error);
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
