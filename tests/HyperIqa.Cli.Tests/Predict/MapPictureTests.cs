using HyperIqa.Cli.Predict;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Cli.Tests.Predict;

public class MapPictureTests
{
    [Theory]
    [InlineData(true, 0, 299)]
    [InlineData(false, 299, 0)]
    public void The_worse_side_is_red_and_the_better_side_blue(bool higherIsBetter, int worseX, int betterX)
    {
        var picture = Draw(300, 200, [20, 80], higherIsBetter);
        int Redness(int x) => picture.Pixels[x * 3] - picture.Pixels[(x * 3) + 2];
        Assert.InRange(Redness(worseX), 50, 255);
        Assert.InRange(Redness(betterX), -255, -50);
    }

    [Fact]
    public void Nearly_equal_scores_get_nearly_equal_colours()
    {
        var picture = Draw(300, 200, [50, 50.1f]);
        Assert.InRange(picture.Pixels[0] - picture.Pixels[299 * 3], -2, 2);
    }

    [Fact]
    public void A_score_has_one_colour_in_every_map()
    {
        var good = Draw(300, 200, [80, 80, 80, 95]).Pixels[..3];
        var poor = Draw(300, 200, [27, 27, 27, 10]).Pixels[..3];
        Assert.Equal(good, Draw(300, 200, [80, 80, 80, 5]).Pixels[..3]);
        Assert.True(good[2] > good[0], "The worst part of a good photo is still blue.");
        Assert.True(poor[0] > poor[2], "The best part of a poor photo is still red.");
    }

    [Fact]
    public void A_strip_is_drawn_within_the_size_limit()
    {
        var picture = Draw(70_000, 1, [20, 80]);
        Assert.Equal((2048, 1), (picture.Width, picture.Height));
    }

    private static RgbImage Draw(int width, int height, float[] scores, bool higherIsBetter = true) => MapPicture.Draw(
        new RgbImage(width, height, new byte[width * height * 3]),
        new QualityMap(scores.Length, 1, scores),
        new ScoreScale(0, 100, higherIsBetter));
}
