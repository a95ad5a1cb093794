using System.Security.Cryptography;
using HyperIqa.Data.Images;
using static HyperIqa.Tests.Pictures;

namespace HyperIqa.Data.Tests.Images;

public class ResamplerTests
{
    // From Pillow 9.4: sha256(Image.open("clean.png").resize(size, Image.BILINEAR).tobytes()).
    [Theory]
    [InlineData(100, 73, "4a3ef38e51484d69")]
    [InlineData(384, 512, "17ec48e584c4b424")]
    [InlineData(352, 31, "de54c0570232a496")]
    [InlineData(1, 1, "47168bbd9f6d1c0b")]
    [InlineData(701, 256, "b61dab7d080a9e87")]
    public void Resizing_gives_the_bytes_that_Pillow_gives(int width, int height, string hash)
    {
        var resized = Resampler.Resize(ImageReader.Read(Awkward("clean.png")), width, height);
        Assert.StartsWith(hash, Convert.ToHexStringLower(SHA256.HashData(resized.Pixels)));
    }

    // From Pillow 12.3: the same with Image.LANCZOS.
    [Theory]
    [InlineData(100, 73, "52e1fca291cae87a")]
    [InlineData(384, 512, "ebd6efef71f48dec")]
    [InlineData(352, 31, "897f786acf144f69")]
    [InlineData(1, 1, "64047ceea0bdbd99")]
    [InlineData(701, 256, "670ed5a63e0c6e92")]
    public void Resizing_sharply_gives_the_bytes_that_Pillow_gives(int width, int height, string hash)
    {
        var resized = Resampler.ResizeSharply(ImageReader.Read(Awkward("clean.png")), width, height);
        Assert.StartsWith(hash, Convert.ToHexStringLower(SHA256.HashData(resized.Pixels)));
    }

    // From Pillow 12.3: crop((0, 0, 349, 251)).reduce(n).resize(size, Image.LANCZOS, box=(0, 0, 349 / n, 251 / n)),
    // for an n of 2, 4 and 8.
    [Theory]
    [InlineData(80, 48, "7feac89b5bf8e08c")]
    [InlineData(32, 24, "d0184ddcb769d288")]
    [InlineData(16, 12, "2c40093d6edfcf29")]
    public void Shrinking_sharply_averages_boxes_first_and_the_last_may_be_cut_short(int width, int height, string hash)
    {
        var image = ImageReader.Read(Awkward("clean.png")).Crop(0, 0, 349, 251);
        var shrunk = Resampler.ShrinkSharply(image, width, height);
        Assert.StartsWith(hash, Convert.ToHexStringLower(SHA256.HashData(shrunk.Pixels)));
    }

    [Fact]
    public void Shrinking_keeps_the_shape_and_never_enlarges()
    {
        var small = Resampler.Shrink(Photo, 32);
        Assert.Equal((48, 32), (small.Width, small.Height));
        Assert.Same(Photo, Resampler.Shrink(Photo, 65));
    }

    [Fact]
    public void A_thumbnail_of_a_strip_is_still_a_pixel_wide()
    {
        var uri = ImageWriter.ThumbnailUri(new RgbImage(1, 70_000, new byte[210_000]), longSide: 100);
        var thumbnail = ImageReader.Read(Convert.FromBase64String(uri.Split(',')[1]), "thumbnail");
        Assert.Equal((1, 100), (thumbnail.Width, thumbnail.Height));
    }

    [Fact]
    public void Written_images_read_back()
    {
        Assert.Equal(0, Distance(Photo, ImageReader.Read(ImageWriter.Png(Photo), "png")));
        Assert.InRange(Distance(Photo, ImageReader.Read(ImageWriter.Jpeg(Photo, 98), "jpeg")), 0, 2);
    }
}
