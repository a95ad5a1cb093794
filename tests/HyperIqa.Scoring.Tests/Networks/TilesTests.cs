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

    [Theory]
    [InlineData(3072, 512, 3)]
    [InlineData(512, 4096, 4)]
    [InlineData(7168, 1024, 7)]
    [InlineData(6600, 1100, 14)]
    public void A_panorama_is_scored_whole(int width, int height, int tiles)
    {
        using var network = new Mirror();

        Assert.Equal(tiles, Tiles.Score(network, Black(width, height), dense: false, default).Patches.Count);
    }

    [Fact]
    public void A_long_strip_is_scored_from_four_tiles_between_its_ends()
    {
        using var network = new Mirror();

        var wide = Tiles.Score(network, Black(102_400, 8), dense: false, default).Patches;
        var tall = Tiles.Score(network, Black(8, 102_400), dense: false, default).Patches;

        Assert.Equal([0, 33 * 1024, 66 * 1024, 99 * 1024], wide.Select(patch => patch.Corner.Left));
        Assert.Equal(wide.Select(patch => patch.Corner.Left), tall.Select(patch => patch.Corner.Top));
    }

    [Fact]
    public void Cancelling_stops_before_the_next_tile()
    {
        using var cancel = new CancellationTokenSource();
        var scored = 0;
        using var network = new Mirror(() =>
        {
            scored++;
            cancel.Cancel();
        });

        Assert.Throws<OperationCanceledException>(
            () => Tiles.Score(network, Black(3000, 8), dense: false, cancel.Token));
        Assert.Equal(1, scored);
    }

    private static RgbImage Black(int width, int height) => new(width, height, new byte[width * height * 3]);

    private static RgbImage Ramp(int width, int height)
    {
        var pixels = new byte[width * height * 3];
        for (var at = 0; at < pixels.Length; at++)
            pixels[at] = (byte)(50 + (at / 3 % width * 150 / width) + (at / 3 / width * 50 / height));
        return new RgbImage(width, height, pixels);
    }

    private sealed class Mirror(Action? onTile = null) : IQualityNetwork
    {
        public int PatchSize => 1;

        public IReadOnlyList<Picture> Draw(RgbImage image) => [new("same", image)];

        public IReadOnlyDictionary<string, double> Measure(RgbImage image, RgbImage reference) =>
            new Dictionary<string, double> { ["closeness"] = 1.0 / (reference.Pixels[0] - image.Pixels[0]) };

        public PatchScores ScoreWindows(RgbImage image, bool dense)
        {
            onTile?.Invoke();
            return new PatchScores([default], [], []);
        }

        public PatchScores ScoreCrops(RgbImage image, IReadOnlyList<Corner> corners) =>
            throw new NotSupportedException();

        public void Dispose()
        {
        }
    }
}
