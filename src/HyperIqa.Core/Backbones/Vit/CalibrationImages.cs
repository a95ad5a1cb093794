using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Backbones.Vit;

/// <summary>
/// What a transformer is quantised on: the sample photos, as they are and damaged. They are always the same, and nobody
/// has rated them, so all runs and splits can share one transformer and its features.
/// </summary>
internal static class CalibrationImages
{
    private const int Side = 320;

    private static readonly string[] Photos = ["astronaut.png", "chelsea.png", "coffee.png", "rocket.jpg"];

    public static int Count => 2 * CameraDamage.All.Length;

    public static IEnumerable<RgbImage> All()
    {
        var photos = Array.ConvertAll(Photos, Read);
        return Enumerable.Range(0, Count).Select(index =>
        {
            var random = SeededRandom.For(0, "calibration", index);
            var photo = photos[index / 2 % photos.Length];
            var side = photo.ShortSide - random.Next(photo.ShortSide / 3);
            var square = photo.Crop(
                random.Next(photo.Width - side + 1), random.Next(photo.Height - side + 1), side, side);
            if (index % 2 == 1)
                square = CameraDamage.All[index / 2].Apply(square, strength: 0.5, random.NextDouble);
            return Resampler.ResizeSharply(square, Side, Side);
        });
    }

    private static RgbImage Read(string name)
    {
        using var resource = typeof(CalibrationImages).Assembly.GetManifestResourceStream($"samples/{name}")!;
        var bytes = new byte[resource.Length];
        resource.ReadExactly(bytes);
        return ImageReader.Read(bytes, name);
    }
}
