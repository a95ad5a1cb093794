using HyperIqa.Data.Images;
using ImageMagick;

namespace HyperIqa.Data.Tests.Images;

public class TransparencyTests
{
    [Fact]
    public void On_black_a_pixel_is_its_colour_times_its_opacity_however_the_image_is_turned()
    {
        var rgba = new byte[200 * 100 * 4];
        new Random(1).NextBytes(rgba);
        using var image = new MagickImage();
        image.ReadPixels(rgba, new PixelReadSettings(200, 100, StorageType.Char, PixelMapping.RGBA));
        var levels = rgba.Chunk(4).SelectMany(pixel => pixel[..3], (pixel, level) => ((level * pixel[3]) + 127) / 255);
        var expected = new RgbImage(200, 100, [.. levels.Select(level => (byte)level)]);

        var stored = Srgb.Export(image);

        Assert.All(Enumerable.Range(1, 8), orientation => Assert.Equal(
            Upright.Turn(expected, orientation).Pixels, Srgb.OnBlack(Upright.Turn(stored, orientation)).Pixels));
    }
}
