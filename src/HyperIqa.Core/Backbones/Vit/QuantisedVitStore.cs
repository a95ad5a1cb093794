using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Backbones.Vit;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Backbones.Vit;

/// <summary>
/// Quantises a transformer once, and keeps it beside the features. Another processor might round a weight the other
/// way, so all that share a cache take the first one's bytes.
/// </summary>
internal static class QuantisedVitStore
{
    private const string ChecksumKey = "checksum";

    public static VitWeights Get(SiglipFile source, IProgressListener progress, CancellationToken cancel)
    {
        var key = Convert.ToHexStringLower(source.Stored.Hash(), 0, 12);
        var path = Path.Combine(FeatureCache.UsualFolder, $"int8-{VitQuantiser.Version}-{key}", "vit.safetensors");
        using var quantising = FeatureCache.Lock("quantising", cancel);
        if (FeatureCache.TryRead(path) is { } saved
            && saved.Metadata.GetValueOrDefault(ChecksumKey) == Checksum.Of(key, saved.Tensors))
        {
            return VitWeights.Within(saved.Tensors, source.Stored.Layout, path);
        }

        // On one thread, so that the result does not depend on how many the training has.
        var weights = Workers.Map(1, workers: 1, _ => Quantise(source, progress, cancel), cancel)[0];
        var metadata = new Dictionary<string, string> { [ChecksumKey] = Checksum.Of(key, weights.Tensors) };
        FeatureCache.Write(path, new TensorFile(weights.Tensors, metadata));
        return weights;
    }

    private static VitWeights Quantise(SiglipFile source, IProgressListener progress, CancellationToken cancel)
    {
        var done = 0;
        return VitQuantiser.Quantise(source.Fold(), CalibrationImages.All(), () =>
        {
            cancel.ThrowIfCancellationRequested();
            progress.Report("quantising", ++done, CalibrationImages.Count);
        });
    }
}
