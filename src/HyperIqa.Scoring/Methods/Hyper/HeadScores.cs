using HyperIqa.Scoring.Patches;

namespace HyperIqa.Scoring.Methods.Hyper;

/// <summary>What HyperIQA's heads say of one image or crop.</summary>
/// <param name="Outputs">One for each window.</param>
/// <param name="Embedding">See <see cref="PatchScores.Embedding"/>.</param>
/// <param name="Severities">See <see cref="PatchScores.Severities"/>.</param>
internal sealed record HeadScores(float[] Outputs, float[] Embedding, float[] Severities)
{
    /// <param name="crops">Of the crop at each corner.</param>
    public static PatchScores OfCrops(IReadOnlyList<Corner> corners, List<HeadScores> crops)
    {
        PatchScore[] patches = [.. corners.Zip(crops, (at, crop) => new PatchScore(at, crop.Outputs[0]))];
        return new PatchScores(patches, patches, Vectors.Mean(crops.ConvertAll(crop => crop.Embedding)))
        {
            Severities = Vectors.Mean(crops.ConvertAll(crop => crop.Severities)),
        };
    }
}
