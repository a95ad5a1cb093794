using System.Security.Cryptography;
using System.Text;
using HyperIqa.Core.Backbones;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Synthesis;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Files;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Methods.Kernel;

/// <summary>A copy whose label and features are in the cache, so that its pixels are made only once.</summary>
/// <param name="Row">The rated image that it is made from, if there is one.</param>
/// <param name="Key">Names it in the cache.</param>
internal sealed record StoredCopy(TrainingCopy Copy, RatedImage? Row, byte[] Key, CopyLabel Label)
{
    private const string LabelTensor = "label";

    /// <summary>Makes the copy, unless the cache has its label and its features in every store.</summary>
    public static StoredCopy Prepare(
        TrainingCopy copy, RatedImage? row, IEnumerable<VectorStore> stores, FileHashes hashes)
    {
        var key = SHA256.HashData([.. Encoding.UTF8.GetBytes(copy.Name), .. hashes.Of(copy.Source)]);
        var made = new Lazy<(RgbImage Image, CopyLabel Label)>(copy.Make);
        var path = Path.Combine(FeatureCache.UsualFolder, "copies", VectorStore.FileName(key));
        var numbers = FeatureCache.TryRead(path)?.Tensors.GetValueOrDefault(LabelTensor)?.ToFloats();
        if (numbers is null)
        {
            numbers = made.Value.Label.ToNumbers();
            FeatureCache.Write(path, LabelTensor, StoredTensor.FromFloats(numbers, [numbers.Length]));
        }
        var label = CopyLabel.FromNumbers(numbers);
        foreach (var store in label.IsUsable ? stores : [])
            store.Of(key, () => made.Value.Image);
        return new StoredCopy(copy, row, key, label);
    }

    public float[] FeaturesIn(VectorStore store) => store.Of(Key, () => Copy.Make().Image);
}
