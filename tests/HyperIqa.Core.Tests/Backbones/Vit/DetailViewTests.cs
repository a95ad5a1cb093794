using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones.Vit;

namespace HyperIqa.Core.Tests.Backbones.Vit;

public class DetailViewTests
{
    [Theory]
    [InlineData(1080, 1920, 1080, 1920, 1080)]
    [InlineData(1080, 3840, 2160, 1920, 1080)]
    [InlineData(1080, 3000, 4000, 1247, 1663)]
    [InlineData(1080, 500, 400, 500, 400)]
    [InlineData(1080, 20000, 2000, 9107, 911)]
    [InlineData(720, 1920, 1080, 1280, 720)]
    [InlineData(int.MaxValue, 8000, 6000, 8000, 6000)]
    public void A_screen_shows_as_many_pixels_as_it_has_and_enlarges_nothing(
        int screen, int width, int height, int shownWidth, int shownHeight) =>
        Assert.Equal((shownWidth, shownHeight), new DetailView(48, screen).SizeFor(width, height));

    [Fact]
    public void Each_part_gives_its_busiest_tile()
    {
        // Nine tiles a side, of which each part has one with stripes, in a grey of its own.
        var image = new RgbImage(144, 144, new byte[144 * 144 * 3]);
        for (var part = 0; part < 9; part++)
        {
            var (top, left) = ((part / 3 * 48) + (part % 3 * 16), (part % 3 * 48) + (part / 3 * 16));
            for (var y = top; y < top + 16; y += 2)
                image.Pixels.AsSpan(((y * 144) + left) * 3, 16 * 3).Fill((byte)(100 + part));
        }

        var view = new DetailView(16).Of(image);

        Assert.All(Enumerable.Range(0, 9), part =>
            Assert.Equal(100 + part, view.Crop(part % 3 * 16, part / 3 * 16, 16, 1).Pixels.Distinct().Single()));
    }

    [Fact]
    public void An_image_of_any_size_gives_whole_patches()
    {
        var random = new Random(0);
        for (var trial = 0; trial < 200; trial++)
        {
            var (width, height) = (random.Next(1, 200), random.Next(1, 200));
            var image = new RgbImage(width, height, new byte[width * height * 3]);
            random.NextBytes(image.Pixels);

            var view = new DetailView(48).Of(image);

            var side = 3 * Math.Clamp(image.ShortSide / 16 * 16, 16, 48);
            Assert.Equal((side, side), (view.Width, view.Height));
        }
    }
}
