using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Methods.Hyper;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>
/// Cuts each step's random, randomly flipped patches (§3.5). Decoding an image takes far longer than cutting a patch,
/// and the paper cuts 375 from each, so decoded images are kept as far as they fit.
/// </summary>
/// <param name="cacheBytes">How much memory the decoded images may take.</param>
internal sealed class CropLoader(TrainingImages images, EpochOrder order, int seed, long cacheBytes)
{
    private readonly BoundedCache<RgbImage> decoded = new(images.Read, image => image.Pixels.Length, cacheBytes);

    public (int Image, RgbImage Crop)[] Batch(int step, int threads)
    {
        var rows = Array.ConvertAll(order.Batch(step), sample => sample % images.Count);
        SeededRandom Random(int index) => SeededRandom.For(seed, "crops.place", ((long)step << 16) + index);
        return Workers.Map(rows.Length, threads, at => (rows[at], Crop(rows[at], Random(at))), CancellationToken.None);
    }

    public RgbImage Crop(int row, SeededRandom random)
    {
        const int size = HyperArchitecture.PatchSize;
        var image = decoded[row];
        return image.Crop(
            random.Next(image.Width - size + 1), random.Next(image.Height - size + 1), size, size, random.Next(2) == 1);
    }
}
