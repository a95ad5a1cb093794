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

    /// <summary>Writes 0.jpg, 1.jpg and so on: a different patch of one photo each.</summary>
    public static void Photos(TempFolder folder, int count)
    {
        var photo = ImageReader.Read(Repository.Sample("coffee.png"));
        for (var at = 0; at < count; at++)
            File.WriteAllBytes(folder[$"{at}.jpg"], ImageWriter.Jpeg(photo.Crop(11 * at, 5 * at, 224, 224)));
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
