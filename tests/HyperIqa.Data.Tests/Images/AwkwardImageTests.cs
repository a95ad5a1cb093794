using HyperIqa.Data.Images;
using static HyperIqa.Tests.Pictures;

namespace HyperIqa.Data.Tests.Images;

public class AwkwardImageTests
{
    public static TheoryData<string, string> Twins(string outcome)
    {
        var twins = new TheoryData<string, string>();
        foreach (var row in File.ReadLines(Awkward("expected.csv")).Select(line => line.Split(',')))
        {
            if (row[1] == outcome)
                twins.Add(row[0], row[2]);
        }
        return twins;
    }

    [Theory]
    [MemberData(nameof(Twins), "same")]
    public void A_lossless_twin_has_the_same_pixels(string file, string twin) =>
        Assert.Equal(0, Distance(ImageReader.Read(Awkward(twin)), ImageReader.Read(Awkward(file))));

    [Theory]
    [MemberData(nameof(Twins), "near")]
    public void A_lossy_twin_has_nearly_the_same_pixels(string file, string twin) =>
        Assert.InRange(Distance(ImageReader.Read(Awkward(twin)), ImageReader.Read(Awkward(file))), 0, 2.5);

    [Theory]
    [InlineData("tiny.png", 30, 94)]
    [InlineData("flat.png", 400, 300)]
    [InlineData("panorama.jpg", 9000, 240)]
    public void An_odd_shape_is_read_as_it_is(string file, int width, int height)
    {
        var image = ImageReader.Read(Awkward(file), new ImageReadOptions { ShortSide = 384 });
        Assert.Equal((width, height), (image.Width, image.Height));
    }

    [Theory]
    [InlineData("empty.jpg", "empty")]
    [InlineData("cut-short.jpg", "cut short")]
    [InlineData("page.jpg", "web page")]
    [InlineData("lfs.png", "git lfs pull")]
    [InlineData("vector.png", "SVG")]
    [InlineData("huge.png", "1600 megapixels, over the limit of 300")]
    [InlineData("absent.png", "no such file")]
    public void A_bad_file_is_named_with_its_cause(string file, string cause)
    {
        var error = Assert.Throws<UnreadableImageException>(() => ImageReader.Read(Awkward(file)));
        Assert.Contains(cause, error.Cause);
        Assert.StartsWith(Awkward(file), error.Message);
    }
}
