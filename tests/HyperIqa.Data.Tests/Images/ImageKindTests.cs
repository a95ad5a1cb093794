using HyperIqa.Data.Images;
using ImageMagick;
using static HyperIqa.Tests.Pictures;

namespace HyperIqa.Data.Tests.Images;

/// <summary>The traits of the awkward images, in the other formats that can have them.</summary>
public class ImageKindTests
{
    [Theory]
    [InlineData(MagickFormat.Jpeg, 2)]
    [InlineData(MagickFormat.Png, 0)]
    [InlineData(MagickFormat.WebP, 0)]
    [InlineData(MagickFormat.Tiff, 0)]
    public void All_eight_orientations_come_out_upright(MagickFormat format, double loss)
    {
        for (ushort orientation = 1; orientation <= 8; orientation++)
        {
            var file = Encode(Stored(Photo, orientation), format, image => Tag(image, orientation));
            Assert.InRange(Distance(Photo, ImageReader.Read(file, "turned")), 0, loss);
        }
    }

    // With libheif's own decoder the AVIF file is 4.04 from the photo. Upside down, the photo is 82 from itself.
    [Theory]
    [InlineData("6.heic")]
    [InlineData("6.avif")]
    [InlineData("5.jxl")]
    public void A_turn_that_is_recorded_twice_is_made_once(string name) =>
        Assert.InRange(Distance(Photo, ImageReader.Read(Repository.Fixture($"turned/{name}"))), 0, 5);

    [Theory]
    [InlineData(MagickFormat.Png)]
    [InlineData(MagickFormat.WebP)]
    [InlineData(MagickFormat.Tiff)]
    [InlineData(MagickFormat.Jxl)]
    [InlineData(MagickFormat.Avif)]
    public void A_colour_profile_is_brought_to_sRGB(MagickFormat format)
    {
        var file = Encode(Photo, format, image =>
        {
            image.Quality = format == MagickFormat.Avif ? 98u : 100u;
            image.Settings.SetDefine(MagickFormat.Heic, "chroma", "444");
            image.TransformColorSpace(ColorProfiles.SRGB, ColorProfiles.AdobeRGB1998);
        });
        Assert.InRange(Distance(Photo, ImageReader.Read(file, "wide")), 0, 1.5);
    }

    [Theory]
    [InlineData(MagickFormat.Jpeg)]
    [InlineData(MagickFormat.Tiff)]
    public void A_press_profile_is_used_for_CMYK(MagickFormat format)
    {
        var file = Encode(Photo, format, image =>
        {
            image.Quality = 100;
            image.TransformColorSpace(ColorProfiles.SRGB, ColorProfiles.USWebCoatedSWOP);
        });
        Assert.InRange(Distance(Photo, ImageReader.Read(file, "press")), 0, 10);
    }

    [Fact]
    public void An_sRGB_profile_or_a_broken_one_changes_nothing()
    {
        var plain = Encode(Photo, MagickFormat.Jpeg);
        var broken = ColorProfiles.AdobeRGB1998.ToByteArray();
        broken.AsSpan(128).Fill(0xEE);
        byte[][] profiles =
            [ColorProfiles.SRGB.ToByteArray(), broken, broken[..40], "not a profile at all"u8.ToArray()];
        foreach (var profile in profiles)
        {
            var length = profile.Length + 16;
            byte[] file =
                [0xFF, 0xD8, 0xFF, 0xE2, (byte)(length >> 8), (byte)length, .. "ICC_PROFILE\0"u8, 1, 1, .. profile,
                    .. plain[2..]];
            Assert.Equal(0, Distance(ImageReader.Read(plain, "plain"), ImageReader.Read(file, "tagged")));
        }
    }

    [Theory]
    [InlineData(MagickFormat.Png)]
    [InlineData(MagickFormat.WebP)]
    [InlineData(MagickFormat.Tiff)]
    [InlineData(MagickFormat.Bmp)]
    [InlineData(MagickFormat.Jxl)]
    [InlineData(MagickFormat.Jp2)]
    public void Half_transparent_black_is_grey_over_white(MagickFormat format)
    {
        using var image = new MagickImage(new MagickColor(0, 0, 0, 102), 40, 40) { Quality = 100 };
        Assert.Equal([153], ImageReader.Read(image.ToByteArray(format), "veil").Pixels.Distinct());
    }

    [Theory]
    [InlineData(MagickFormat.Tiff)]
    [InlineData(MagickFormat.Tiff64)]
    [InlineData(MagickFormat.Jxl)]
    [InlineData(MagickFormat.Jp2)]
    [InlineData(MagickFormat.J2k)]
    public void Sixteen_bit_grey_keeps_its_levels(MagickFormat format)
    {
        var grey = Photo with { Pixels = [.. Photo.Pixels.Select((_, i) => Photo.Pixels[i / 3 * 3])] };
        var file = Encode(grey, format, image =>
        {
            (image.ColorType, image.Depth, image.Quality) = (ColorType.Grayscale, 16, 100);
        });
        Assert.Equal(0, Distance(grey, ImageReader.Read(file, "grey")));
    }

    [Theory]
    [InlineData(MagickFormat.Gif)]
    [InlineData(MagickFormat.WebP)]
    [InlineData(MagickFormat.Tiff)]
    public void The_first_of_many_frames_is_read(MagickFormat format)
    {
        using var frames = new MagickImageCollection(
            new[] { MagickColors.Black, MagickColors.Red, MagickColors.White }
                .Select(colour => new MagickImage(colour, 20, 20) { Quality = 100, AnimationDelay = 10 }));
        Assert.Equal([0], ImageReader.Read(frames.ToByteArray(format), "frames").Pixels.Distinct());
    }

    [Theory]
    [InlineData(1, 60)]
    [InlineData(6, 60)]
    [InlineData(7, 30)]
    [InlineData(3, 15)]
    public void A_large_JPEG_shrinks_exactly_as_its_pixels_do_and_its_preview_nearly(ushort orientation, int shortSide)
    {
        var photo = ImageReader.Read(Awkward("clean.png")).Crop(0, 0, 347, 251);
        var file = Encode(Stored(photo, orientation), MagickFormat.Jpeg, image => Tag(image, orientation));
        var whole = Resampler.Shrink(ImageReader.Read(file, "large"), shortSide);
        var options = new ImageReadOptions { ShortSide = shortSide };
        Assert.Equal(0, Distance(whole, ImageReader.Read(file, "large", options)));
        Assert.InRange(Distance(whole, ImageReader.Read(file, "large", options with { IsPreview = true })), 0.01, 1);
    }

    private static void Tag(MagickImage image, ushort orientation)
    {
        var exif = new ExifProfile();
        exif.SetValue(ExifTag.Orientation, orientation);
        image.SetProfile(exif);
        (image.Orientation, image.Quality) = ((Orientation)orientation, 100);
    }

    /// <summary>What a camera stores for an upright picture, by the table in the EXIF standard.</summary>
    private static RgbImage Stored(RgbImage upright, int orientation)
    {
        var (right, bottom) = (upright.Width - 1, upright.Height - 1);
        var (width, height) = orientation > 4 ? (upright.Height, upright.Width) : (upright.Width, upright.Height);
        var pixels = Enumerable.Range(0, width * height).SelectMany(index =>
        {
            var (row, column) = Math.DivRem(index, width);
            var (x, y) = orientation switch
            {
                1 => (column, row),
                2 => (right - column, row),
                3 => (right - column, bottom - row),
                4 => (column, bottom - row),
                5 => (row, column),
                6 => (right - row, column),
                7 => (right - row, bottom - column),
                _ => (row, bottom - column),
            };
            return upright.Crop(x, y, 1, 1).Pixels;
        });
        return new RgbImage(width, height, [.. pixels]);
    }
}
