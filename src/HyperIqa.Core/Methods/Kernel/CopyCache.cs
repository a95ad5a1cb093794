using System.Security.Cryptography;
using System.Text;
using HyperIqa.Core.Backbones;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Synthesis.Copies;
using HyperIqa.Data.Files;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Methods.Kernel;

/// <summary>Keeps each copy's label and features, so that its pixels are made only once.</summary>
internal sealed class CopyCache(FileHashes hashes)
{
    private const string LabelTensor = "label";

    /// <summary>Makes the copy, unless the cache has its label and its features in every store.</summary>
    public CopyLabel Prepare(Copy copy, IEnumerable<VectorStore> stores)
    {
        var key = KeyOf(copy);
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
        return label;
    }

    public float[] Features(Copy copy, VectorStore store) => store.Of(KeyOf(copy), () => copy.Make().Image);

    private byte[] KeyOf(Copy copy) =>
        SHA256.HashData([.. Encoding.UTF8.GetBytes(copy.Name), .. hashes.Of(copy.Source)]);
}
