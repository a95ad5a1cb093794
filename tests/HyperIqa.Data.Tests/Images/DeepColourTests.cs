using HyperIqa.Data.Images;
using static HyperIqa.Tests.Pictures;

namespace HyperIqa.Data.Tests.Images;

public class DeepColourTests
{
    [Theory]
    [InlineData("strips.tif")]
    [InlineData("tiles.tif")]
    [InlineData("bands.tif")]
    [InlineData("planes.tif")]
    [InlineData("plain.ppm")]
    [InlineData("interlaced.png")]
    public void Every_sample_keeps_its_16_bits_and_rounds_to_the_scored_pixel(string name)
    {
        var (image, isExact) = Read(Repository.Fixture($"deep/{name}"));

        Assert.True(isExact);
        Assert.All(Enumerable.Range(0, 40 * 20 * 3), at =>
        {
            Assert.Equal(Sample(at), image.Exact![at / 3][at % 3] * 257.0, tolerance: 0.1);
            Assert.Equal(Sample(at) / 257.0, image.Pixels[at], tolerance: 0.5);
        });
    }

    [Fact]
    public void Other_colours_are_brought_to_sRGB_without_steps()
    {
        var exact = Read(Repository.Fixture("deep/linear.png")).Image.Exact!;

        Assert.All(Enumerable.Range(0, 40 * 20 * 3).Where(at => Sample(at) > 5000), at => Assert.Equal(
            255 * ((1.055 * Math.Pow(Sample(at) / 65535.0, 1 / 2.4)) - 0.055), exact[at / 3][at % 3], tolerance: 0.7));
        Assert.InRange(exact.Select(colour => colour.X).Distinct().Count(), 700, 800);
    }

    [Fact]
    public void Eight_bits_that_are_stored_in_16_are_eight_bits() =>
        Assert.Null(Read(Awkward("deep.png")).Image.Exact);

    [Fact]
    public void A_format_whose_decoder_rounds_says_so() =>
        Assert.False(Read(Repository.Fixture("deep/lossless.jp2")).IsExact);

    private static int Sample(int at) => ((1601 * (at / 3 % 40)) + (397 * (at / 120)) + (20011 * (at % 3))) % 65536;

    private static (RgbImage Image, bool IsExact) Read(string path)
    {
        using var image = OpenedImage.Open(path, new());
        return image.ReadExact(frame: 0);
    }
}
