using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Backbones.ResNet;

namespace HyperIqa.Core.Synthesis;

/// <summary>
/// A patch of a well-rated training image, and then that patch at each level of one distortion. Nobody has rated the
/// levels, but each is worse than the one before.
/// </summary>
/// <param name="Image">The index of the training row.</param>
internal sealed record DistortionSeries(int Image, Distortion Type)
{
    public const int Levels = Distortion.LevelCount + 1;

    private const int Side = Windows.PatchSize, JpegBlock = 8;

    /// <summary>A series of each type for up to <paramref name="images"/> of the best third of the rows.</summary>
    public static DistortionSeries[] Choose(Dataset dataset, int images, IReadOnlyList<Distortion> types, int seed) =>
        [.. BestThird(dataset, "ladder", seed).Take(images).SelectMany(
            row => types.Select(type => new DistortionSeries(row, type)))];

    /// <summary>Shuffled by name, so that runs on much the same rows share their features.</summary>
    public static int[] BestThird(Dataset dataset, string purpose, int seed)
    {
        var rows = dataset.Images;
        return
        [
            .. Enumerable.Range(0, rows.Count)
                .OrderBy(row => dataset.HigherIsBetter ? -rows[row].Mos : rows[row].Mos)
                .Take((rows.Count + 2) / 3)
                .OrderBy(row => SeededRandom.For(seed, $"{purpose} {rows[row].Name}").NextBits()),
        ];
    }

    /// <param name="name">With the seed, it places the patch.</param>
    /// <returns>The best first.</returns>
    public RgbImage[] Patches(RgbImage image, string name, int seed)
    {
        var random = SeededRandom.For(seed, $"ladder place {name}");
        // Scoring trims an image to whole cells, which moves JPEG's blocks off the corner unless its size is round.
        int Shift(int side) => Math.Min(random.Next(JpegBlock), side - Side);
        var (left, top) = random.Next(2) == 0 ? (0, 0) : (Shift(image.Width), Shift(image.Height));
        var (width, height) = (Side + left, Side + top);
        var region = image.Crop(
            random.Next(image.Width - width + 1), random.Next(image.Height - height + 1), width, height);
        return
        [
            .. Enumerable.Range(0, Levels)
                .Select(level => level == 0
                    ? region
                    : Type.Apply(region, level, SeededRandom.For(seed, $"ladder {Type} {name}").NextDouble))
                .Select(patch => patch.Crop(left, top, Side, Side)),
        ];
    }
}
