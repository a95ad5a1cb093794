using System.Globalization;
using HyperIqa.Core.Experiments;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;

namespace HyperIqa.Tests;

/// <summary>Small rated data sets, on disk and in memory.</summary>
internal static class Rated
{
    public static string Table(string header, int count, Func<int, FormattableString> row) => string.Concat(
        Enumerable.Range(0, count).Select(at => row(at).ToString(CultureInfo.InvariantCulture)).Prepend(header)
            .Select(line => line + "\n"));

    /// <summary>Writes up to 30 ever brighter images from 0.jpg on. They are too unlike to be near copies.</summary>
    public static void Photos(TempFolder folder, int count)
    {
        RgbImage[] photos =
            [ImageReader.Read(Repository.Sample("coffee.png")), ImageReader.Read(Repository.Sample("astronaut.png"))];
        for (var at = 0; at < count; at++)
        {
            var patch = photos[at % 2].Crop(70 * (at / 2 % 5), 70 * (at / 10), 224, 224);
            var mean = patch.Pixels.Average(level => level);
            byte[] lit = [.. patch.Pixels.Select(level => (byte)(50 + (5 * at) + ((level - mean) / 4)))];
            File.WriteAllBytes(folder[$"{at}.jpg"], ImageWriter.Jpeg(patch with { Pixels = lit }));
        }
    }

    public static Dataset Dataset(int count, Func<int, RatedImage, RatedImage>? change = null) => new(
        "ratings.csv",
        [
            .. Enumerable.Range(0, count)
                .Select(at => (change ?? ((_, row) => row))(at, new RatedImage($"{at}.jpg", $"absent/{at}.jpg", at))),
        ],
        HigherIsBetter: true);

    /// <summary>Forty images whose score is their MOS plus up to <paramref name="noise"/>.</summary>
    public static TestSet Test(double noise, int? split = null)
    {
        var random = SeededRandom.For(0, "noise", split ?? 0);
        var images = Dataset(40).Images.Select(row =>
            new ScoredImage(row.Name, row.Path, row.Name, row.Mos, row.Mos + (noise * random.NextDouble())));
        return new TestSet("model", "ratings.csv", true, true, [.. images]) { Split = split, TrainCount = 160 };
    }
}
