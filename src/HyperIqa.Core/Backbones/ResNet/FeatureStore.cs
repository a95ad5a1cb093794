using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.ModelFiles;
using static TorchSharp.torch;

namespace HyperIqa.Core.Backbones.ResNet;

/// <summary>
/// The features of whole images under one fixed backbone, a file for each, named by the pixels' hash. On disk they
/// take no memory however large the data set, and outlast a kill. Several processes may share a folder.
/// </summary>
/// <param name="root">The store is a folder under this one, named for the backbone's weights.</param>
internal sealed class FeatureStore(string root, FrozenBackbone backbone)
{
    /// <summary>Goes up whenever <see cref="Features"/> would give other values.</summary>
    private const int Version = 1;

    public string Folder { get; } = Path.Combine(root, KeyOf(backbone));

    /// <summary>The store in the cache that every training on these backbone weights uses.</summary>
    public static FeatureStore Shared(FrozenBackbone backbone) => new(FeatureCache.UsualFolder, backbone);

    public string PathOf(RgbImage image) => Path.Combine(
        Folder, $"{Convert.ToHexStringLower(SHA256.HashData(image.Pixels), 0, 16)}-{image.Width}.safetensors");

    /// <param name="image">In whole cells.</param>
    public Features Of(RgbImage image) => Of(PathOf(image), () => image);

    /// <summary>Reads an image's features, and computes them first if their file is missing or damaged.</summary>
    public Features Of(string path, Func<RgbImage> read)
    {
        if (FeatureCache.TryRead(path) is not { } file)
        {
            using var scope = NewDisposeScope();
            var image = read();
            var features = backbone.Extract([image], Windows.Of(image));
            file = new TensorFile(features.Store(), new Dictionary<string, string>());
            FeatureCache.Write(path, file);
        }
        return Features.From(file.Tensors, backbone.Compute.Device);
    }

    private static string KeyOf(FrozenBackbone backbone)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var compute = backbone.Compute;
        hash.AppendData(Encoding.UTF8.GetBytes($"{Version} {backbone.Pooling} {compute.Device.type} {compute.Type}"));

        // A backbone is the same whether a file holds it in float16 or a training in float32.
        foreach (var (_, tensor) in backbone.Weights.Tensors.OrderBy(pair => pair.Key, StringComparer.Ordinal))
            hash.AppendData(MemoryMarshal.AsBytes(tensor.ToFloats().AsSpan()));
        return Convert.ToHexStringLower(hash.GetHashAndReset(), 0, 12);
    }
}
