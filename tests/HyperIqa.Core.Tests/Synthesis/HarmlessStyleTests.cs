using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Images;
using static HyperIqa.Core.Tests.Synthesis.Measure;

namespace HyperIqa.Core.Tests.Synthesis;

public class HarmlessStyleTests
{
    public static TheoryData<string> Looks => [.. Enum.GetNames<HarmlessStyle>()];

    [Theory]
    [MemberData(nameof(Looks))]
    public void A_look_is_repeatable_and_keeps_any_size(string name)
    {
        var look = Enum.Parse<HarmlessStyle>(name);
        Assert.Equal(
            HarmlessStyles.Apply(Photo, look, Seeded(1)).Pixels, HarmlessStyles.Apply(Photo, look, Seeded(1)).Pixels);
        foreach (var (width, height) in new[] { (1, 1), (2, 37), (41, 3) })
        {
            Assert.All([() => 0, () => Math.BitDecrement(1), Seeded(1)], (Func<double> random) =>
                Assert.Equal(
                    width * height * 3, HarmlessStyles.Apply(Flat(width, height, 0), look, random).Pixels.Length));
        }
    }

    [Fact]
    public void Black_and_white_keeps_the_detail() => Assert.All(Several(HarmlessStyle.BlackAndWhite), image =>
    {
        Assert.All(image.Pixels.Chunk(3), pixel => Assert.Single(pixel.Distinct()));
        Assert.InRange(Detail(image) / Detail(Photo), 0.9, 1.5);
    });

    [Fact]
    public void A_cut_out_is_sharp_on_white_or_black() => Assert.All(Several(HarmlessStyle.OnPlainBackground), image =>
    {
        var background = image.Pixels[0];
        Assert.True(background is < 20 or > 235);
        Assert.InRange(Share(image, value => value == background), 0.15, 0.9);
        Assert.True(Detail(image.Crop(56, 38, 32, 20)) > 0.8 * Detail(Photo));
    });

    [Fact]
    public void A_soft_background_leaves_the_most_detailed_place_untouched()
    {
        var centre = SubjectShape.MostDetailedPlace(Photo);
        RgbImage Subject(RgbImage image) => image.Crop((int)centre.X - 10, (int)centre.Y - 8, 20, 16);
        Assert.All(Several(HarmlessStyle.SoftBackground), image =>
        {
            Assert.Equal(Subject(Photo).Pixels, Subject(image).Pixels);
            Assert.InRange(Detail(image) / Detail(Photo), 0.3, 0.9);
        });
    }

    [Fact]
    public void Low_key_is_mostly_dark_and_still_has_highlights() => Assert.All(Several(HarmlessStyle.LowKey), image =>
    {
        Assert.InRange(Share(image, value => value < 50), 0.5, 0.95);
        Assert.InRange(Share(image, value => value > 200), 0.005, 0.3);
    });

    private static IEnumerable<RgbImage> Several(HarmlessStyle look) =>
        Enumerable.Range(1, 8).Select(seed => HarmlessStyles.Apply(Photo, look, Seeded(seed)));
}
