using HyperIqa.Data.Images;

namespace HyperIqa.Data.Tests.Images;

public class SharedDecodingTests
{
    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 2)]
    public void Each_reader_gets_the_pixels_that_it_would_get_alone(bool isJpeg, int decodings)
    {
        var photo = ImageReader.Read(Repository.Sample("coffee.png"));
        var file = isJpeg ? ImageWriter.Jpeg(photo) : ImageWriter.Png(photo);
        var shrunkByTheDecoder = new ImageReadOptions { SharpSize = (_, _) => (60, 40) };
        var shared = new SharedDecoding();

        Assert.All(
            [shrunkByTheDecoder, new(), new() { ShortSide = 100 }, shrunkByTheDecoder],
            options => Assert.Equal(
                ImageReader.Read(file, "photo", options).Pixels,
                ImageReader.Read(file, "photo", options with { Shared = shared }).Pixels));
        Assert.Equal(decodings, shared.Count);
    }
}
