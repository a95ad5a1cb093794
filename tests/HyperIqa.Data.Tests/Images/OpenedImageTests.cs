using HyperIqa.Data.Images;

namespace HyperIqa.Data.Tests.Images;

public class OpenedImageTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Each_reader_gets_the_pixels_that_it_would_get_alone(bool isJpeg)
    {
        var photo = ImageReader.Read(Repository.Sample("coffee.png"));
        var file = isJpeg ? ImageWriter.Jpeg(photo) : ImageWriter.Png(photo);
        var shrunkByTheDecoder = new ImageReadOptions { SharpSize = (_, _) => (60, 40) };
        using var shared = OpenedImage.Open(file, "photo", new());

        Assert.All(
            [shrunkByTheDecoder, new(), new() { ShortSide = 100 }, shrunkByTheDecoder],
            each => Assert.Equal(ImageReader.Read(file, "photo", each).Pixels, shared.Read(each).Pixels.Pixels));
        Assert.Same(shared.Read(new()).Pixels, shared.Read(new()).Pixels);
    }
}
