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

    private readonly string folder = Path.Combine(FeatureCache.UsualFolder, extractor.Key);

    /// <summary>The length of a vector.</summary>
    public int Width => extractor.Width;

    /// <param name="hash">Empty for a file that is missing, which reading then reports.</param>
    public static string FileName(byte[] hash) =>
        $"{Convert.ToHexStringLower(hash, 0, Math.Min(16, hash.Length))}.safetensors";

    public float[] Of(string path) =>
        Get(hashes.Of(path), () => ImageReader.ReadSized(path, extractor.Reading(new ImageReadOptions())));

    /// <param name="hash">Of all that decides the image's pixels.</param>
    public float[] Of(byte[] hash, Func<RgbImage> make) =>
        Get(hash, () => SizedImage.Of(make(), extractor.Reading(new ImageReadOptions())));

    private float[] Get(byte[] hash, Func<SizedImage> read)
    {
        var path = Path.Combine(folder, FileName(hash));
        if (FeatureCache.TryRead(path)?.Tensors.GetValueOrDefault(TensorName) is { } saved && saved.Count == Width)
            return saved.ToFloats();
        var features = extractor.Extract(read());
        FeatureCache.Write(path, TensorName, StoredTensor.FromFloats(features, [Width], ElementType.F16));
        return features;
    }
}
