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
/// <param name="keepsSemantic">
/// Whether to keep layer4 itself, which only a hyper network needs. It is most of a file.
/// </param>
internal sealed class FeatureStore(string folder, FrozenBackbone backbone, bool keepsSemantic = true)
{
    /// <summary>Goes up whenever <see cref="Features"/> would give other values.</summary>
    private const int Version = 1;

    public string Folder => folder;

    /// <summary>The store in the cache that every training on these backbone weights uses.</summary>
    public static FeatureStore Shared(FrozenBackbone backbone, bool keepsSemantic = true) =>
        Within(FeatureCache.UsualFolder, backbone, keepsSemantic);

    /// <summary>A store in a folder under <paramref name="root"/> that is named for the backbone's weights.</summary>
    public static FeatureStore Within(string root, FrozenBackbone backbone, bool keepsSemantic = true)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var (weights, compute) = (backbone.Weights, backbone.Compute);
        hash.AppendData(Encoding.UTF8.GetBytes($"{Version} {backbone.Pooling} {compute.Device.type} {compute.Type}"));
        foreach (var (_, tensor) in weights.Tensors.OrderBy(pair => pair.Key, StringComparer.Ordinal))
        {
            // A float backbone is the same whether a file holds it in float16 or a training in float32.
            hash.AppendData(weights.IsInt8 ? tensor.Data.Span : MemoryMarshal.AsBytes(tensor.ToFloats().AsSpan()));
        }
        var key = Convert.ToHexStringLower(hash.GetHashAndReset(), 0, 12);
        return new FeatureStore(Path.Combine(root, key), backbone, keepsSemantic);
    }

    /// <summary>Computes the features unless they are here.</summary>
    /// <param name="image">In whole cells.</param>
    /// <returns>Their file.</returns>
    public string Add(RgbImage image)
    {
        var key = Convert.ToHexStringLower(SHA256.HashData(image.Pixels), 0, 16);
        var path = Path.Combine(folder, $"{key}-{image.Width}.safetensors");
        if (!keepsSemantic && !IsWhole(path))
            path = Path.ChangeExtension(path, "taps.safetensors");
        if (IsWhole(path))
        {
            FeatureCache.MarkUsed(path);
            return path;
        }

        using var scope = NewDisposeScope();
        var windows = Windows.EvenlySpaced(image.Height / Windows.CellPixels, image.Width / Windows.CellPixels);
        var extracted = Kept(backbone.Extract([image], windows));
        FeatureCache.Write(path, new TensorFile(extracted.Store(), new Dictionary<string, string>()));
        return path;
    }

    /// <summary>Gives the same shapes whether or not the training that wrote the file kept layer4.</summary>
    public Features Read(string path) => Kept(Features.From(Safetensors.Read(path).Tensors, backbone.Compute.Device));

    /// <summary>Without layer4, one of its channels is left, to tell the size of the map.</summary>
    private Features Kept(Features all) => keepsSemantic ? all : all with { Semantic = all.Semantic.narrow(3, 0, 1) };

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
