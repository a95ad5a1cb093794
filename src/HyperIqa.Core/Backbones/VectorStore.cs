using System.Security.Cryptography;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Files;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Backbones;

/// <summary>
/// One extractor's features in the cache, a file for each image, named by the hash of the image's file. So features
/// that are there cost no decoding. Several threads and processes may use it at once.
/// </summary>
internal sealed class VectorStore(IFeatureExtractor extractor, FileHashes hashes)
{
    private const string TensorName = "features";

    public string Folder { get; } = Path.Combine(FeatureCache.UsualFolder, extractor.Key);

    /// <summary>The length of a vector.</summary>
    public int Width => extractor.Width;

    public float[] Of(string path) =>
        Get(hashes.Of(path), () => ImageReader.ReadSized(path, extractor.Reading(new ImageReadOptions())));

    public float[] Of(RgbImage image) => Get(
        SHA256.HashData([.. SHA256.HashData(image.Pixels), .. BitConverter.GetBytes(image.Width)]),
        () => SizedImage.Of(image, extractor.Reading(new ImageReadOptions())));

    private float[] Get(byte[] hash, Func<SizedImage> read)
    {
        var path = Path.Combine(Folder, $"{Convert.ToHexStringLower(hash.AsSpan(0, Math.Min(16, hash.Length)))}.safetensors");
        if (FeatureCache.TryRead(path)?.Tensors.GetValueOrDefault(TensorName) is { } saved && saved.Count == Width)
            return saved.ToFloats();
        var features = extractor.Extract(read());
        var tensors = new Dictionary<string, StoredTensor>
        {
            [TensorName] = StoredTensor.FromFloats(features, [Width], ElementType.F16),
        };
        FeatureCache.Write(path, new TensorFile(tensors, new Dictionary<string, string>()));
        return features;
    }
}
