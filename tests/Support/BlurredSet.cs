using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;

namespace HyperIqa.Tests;

/// <summary>
/// Patches of the sample photos, scored lower the more they are blurred: a set that is quick to learn.
/// </summary>
internal static class BlurredSet
{
    private static readonly string[] Photos = ["astronaut.png", "chelsea.png", "coffee.png"];

    /// <summary>Writes the images and <c>scores.csv</c>.</summary>
    /// <param name="levels">How many images each of the three photos gives.</param>
    public static Dataset Write(TempFolder folder, int levels, int width = 224)
    {
        RatedImage[] rows =
        [
            .. Photos.SelectMany(photo => Enumerable.Range(0, levels).Select(level =>
            {
                var patch = ImageReader.Read(Repository.Sample(photo)).Crop(0, 0, width, 224);
                var blurred = Resampler.Resize(Resampler.Resize(patch, width >> level, 224 >> level), width, 224);
                var name = $"{level}-{photo}";
                File.WriteAllBytes(folder[name], ImageWriter.Png(blurred));
                return new RatedImage(name, folder[name], 90 - (20 * level));
            })),
        ];
        folder.Write("scores.csv", "path,mos\n" + string.Concat(rows.Select(row => $"{row.Name},{row.Mos}\n")));
        return new Dataset("blurred", rows, HigherIsBetter: true);
    }
}
