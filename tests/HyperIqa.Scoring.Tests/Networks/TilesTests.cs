using HyperIqa.Data.Images;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Scoring.Tests.Networks;

public class TilesTests
{
    [Theory]
    [InlineData(1025, 1027, 1025, 1027)]
    [InlineData(4096, 64, 2048, 32)]
    public void The_tiles_pictures_join_with_no_gap_and_within_the_size_limit(
        int width, int height, int drawnWidth, int drawnHeight)
    {
        using var network = new Mirror();

        var picture = Assert.Single(Tiles.Draw(network, Ramp(width, height))).Image;

        Assert.Equal((drawnWidth, drawnHeight), (picture.Width, picture.Height));
        Assert.InRange(picture.Pixels.Zip(Ramp(drawnWidth, drawnHeight).Pixels, (a, b) => Math.Abs(a - b)).Max(), 0, 3);
    }

    [Fact]
    public void A_measure_is_the_mean_over_the_tiles_in_which_it_is_defined()
    {
        using var network = new Mirror();
        var (image, reference) = (Ramp(3000, 1), Ramp(3000, 1));
        reference.Pixels[0] += 2;
        reference.Pixels[2000 * 3] += 4;

        Assert.Equal((0.5 + 0.25) / 2, Tiles.Measure(network, image, reference)["closeness"]);
        Assert.Empty(Tiles.Measure(network, image, image));
    }

    private static RgbImage Ramp(int width, int height)
    {
        var pixels = new byte[width * height * 3];
        for (var at = 0; at < pixels.Length; at++)
            pixels[at] = (byte)(50 + (at / 3 % width * 150 / width) + (at / 3 / width * 50 / height));
        return new RgbImage(width, height, pixels);
    }

    private sealed class Mirror : IQualityNetwork
    {
        public int PatchSize => 1;

        public IReadOnlyList<Picture> Draw(RgbImage image) => [new("same", image)];

        public IReadOnlyDictionary<string, double> Measure(RgbImage image, RgbImage reference) =>
            new Dictionary<string, double> { ["closeness"] = 1.0 / (reference.Pixels[0] - image.Pixels[0]) };

        public PatchScores ScoreWindows(RgbImage image, bool dense) => throw new NotSupportedException();

        public PatchScores ScoreCrops(RgbImage image, IReadOnlyList<Corner> corners) =>
            throw new NotSupportedException();

        public void Dispose()
        {
        }
    }
}
