using System.Security.Cryptography;
using System.Text;
using HyperIqa.Core.Backbones;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Weights;
using HyperIqa.Data.Images;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods;

/// <summary>
/// The features of whole images under one fixed backbone, a file for each, named by the pixels' hash. On disk they
/// take no memory however large the data set, and outlast a kill. Several processes may share a folder.
/// </summary>
internal sealed class FeatureStore(string folder, Pooling pooling, Compute compute)
{
    /// <summary>Goes up whenever <see cref="Features"/> would give other values.</summary>
    private const int Version = 1;

    public string Folder => folder;

    /// <summary>The store in the cache that every training on these backbone weights uses.</summary>
    /// <param name="prefix">What stands before torchvision's names in <paramref name="parameters"/>.</param>
    public static FeatureStore Shared(
        ResNetLayout layout, Parameters parameters, string prefix, Pooling pooling, Compute compute)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.UTF8.GetBytes($"{Version} {pooling} {compute.Device.type} {compute.Type}"));
        foreach (var name in layout.Shapes(prefix).Keys.Order(StringComparer.Ordinal))
            hash.AppendData(parameters[name].Store().Data.Span);
        var key = Convert.ToHexStringLower(hash.GetHashAndReset(), 0, 12);
        return new FeatureStore(Path.Combine(CacheFolder.Path, "features", key), pooling, compute);
    }

    /// <summary>Computes the features unless they are here.</summary>
    /// <param name="image">In whole cells.</param>
    /// <returns>Their file.</returns>
    public string Add(ResNet backbone, RgbImage image)
    {
        var key = Convert.ToHexStringLower(SHA256.HashData(image.Pixels), 0, 16);
        var path = Path.Combine(folder, $"{key}-{image.Width}.safetensors");
        if (IsWhole(path))
            return path;
        using var scope = NewDisposeScope();
        var windows = Windows.Spaced(image.Height / Windows.CellPixels, image.Width / Windows.CellPixels);
        var features = new TensorFile(
            Features.Extract(backbone, pooling, [image], windows).Store(), new Dictionary<string, string>());
        try
        {
            Safetensors.Write(path, features);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BiqaException(
                $"{folder}: features cannot be saved here: {error.Message.TrimEnd('.')}. Make room, or set BIQA_CACHE.",
                error);
        }
        return path;
    }

    public Features Read(string path) => Features.From(Safetensors.Read(path).Tensors, compute.Device);

    private static bool IsWhole(string path)
    {
        try
        {
            return File.Exists(path) && Safetensors.ReadMetadata(path) is not null;
        }
        catch (BiqaException)
        {
            return false;
        }
    }
}
