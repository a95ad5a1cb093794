using HyperIqa.Data.Images;
using static HyperIqa.Tests.Pictures;

namespace HyperIqa.Data.Tests.Images;

/// <summary>The outcomes in <c>failing-images/expected.csv</c>.</summary>
public class FailingImageTests
{
    public static TheoryData<string, string> Rows(string outcome)
    {
        var rows = new TheoryData<string, string>();
        foreach (var row in File.ReadLines(Failing("expected.csv")).Select(line => line.Split(',')))
        {
            if (row[1] == outcome)
                rows.Add(row[0], row[2]);
        }
        return rows;
    }

    [Theory]
    [MemberData(nameof(Rows), "same")]
    public void A_lossless_twin_has_the_same_pixels(string file, string twin) =>
        Assert.Equal(0, Distance(ImageReader.Read(Failing(twin)), ImageReader.Read(Failing(file))));

    [Theory]
    [MemberData(nameof(Rows), "near")]
    public void A_lossy_twin_is_within_30_dB(string file, string twin) =>
        Assert.InRange(Psnr(ImageReader.Read(Failing(twin)), ImageReader.Read(Failing(file))), 30, 100);

    [Theory]
    [InlineData("cut-short.jpg", ErrorKind.DamagedImage, "cut short")]
    [InlineData("strip.png", ErrorKind.UnsupportedImage, "60000×2 is too thin")]
    [InlineData("raw-named.tif", ErrorKind.UnsupportedImage, "camera raw")]
    [InlineData("header-only.CR3", ErrorKind.UnsupportedImage, "camera raw")]
    [InlineData("webp-inside.tif", ErrorKind.UnsupportedImage, "looks valid, but this kind of TIFF is unsupported")]
    [InlineData("cmyk-tiled-jpeg.tif", ErrorKind.UnsupportedImage, "looks valid, but this kind of TIFF is unsupported")]
    public void A_refused_file_has_its_cause_and_kind_under_any_name(string file, ErrorKind kind, string cause)
    {
        var error = Refusal(File.ReadAllBytes(Failing(file)));
        Assert.Equal(kind, error.Kind);
        Assert.Contains(cause, error.Cause);
    }

    [Fact]
    public void Each_kind_of_refusal_can_be_told_apart()
    {
        static ErrorKind KindOf(string file, double limit = 300) => Assert.Throws<UnreadableImageException>(
            () => ImageReader.Read(Awkward(file), new ImageReadOptions { MaxMegapixels = limit })).Kind;

        Assert.Equal(ErrorKind.ImageNotFound, KindOf("absent.png"));
        Assert.Equal(ErrorKind.DamagedImage, KindOf("empty.jpg"));
        Assert.Equal(ErrorKind.UnsupportedImage, KindOf("vector.png"));
        Assert.Equal(ErrorKind.ImageTooLarge, KindOf("clean.png", limit: 0.01));
    }

    [Fact]
    public void An_A3_scan_at_600_dpi_is_read()
    {
        var scan = ImageReader.ReadSized(Failing("a3-600dpi.tif"), new() { SharpSize = (_, _) => (70, 99) });
        Assert.Equal((7016, 9921), (scan.Width, scan.Height));
    }

    [Fact]
    public void A_planar_TIFF_with_a_fourth_band_gives_its_RGB()
    {
        var image = ImageReader.Read(Failing("four-band-planar.tif"));
        Assert.Null(image.Alpha);

        // These are the sums of the first three planes, as tifffile reads them.
        Assert.Equal(
            [512386, 484303, 507234],
            Enumerable.Range(0, 3).Select(band => image.Pixels.Chunk(3).Sum(pixel => pixel[band])));
    }

    [Fact]
    public void A_file_that_needs_too_much_memory_is_refused_from_its_header_until_the_limit_is_raised()
    {
        // A GIF's canvas takes more memory for each pixel than a photo does. This one is 14,080 pixels a side.
        var file = File.ReadAllBytes(Failing("moving.gif"));
        ((byte[])[0, 55, 0, 55]).CopyTo(file, 6);

        var error = Refusal(file);
        using var allowed = OpenedImage.Open(file, "large", new() { MaxMegapixels = 400 });

        Assert.Equal(ErrorKind.ImageTooLarge, error.Kind);
        Assert.Contains("more memory than the limit of 4.8 GB", error.Cause);
        Assert.True(allowed.IsLarge);
    }

    [Fact]
    public void A_thin_image_is_refused_from_its_header() =>
        Assert.Throws<UnreadableImageException>(() => OpenedImage.Open(Failing("strip.png"), new()));

    [Theory]
    [InlineData("webp-inside.tif")]
    [InlineData("small/sequence.avif")]
    public void An_unusual_file_that_is_cut_short_is_damaged(string name)
    {
        var file = File.ReadAllBytes(Failing(name));
        Assert.Equal(ErrorKind.DamagedImage, Refusal(file[..(file.Length / 3)]).Kind);
    }

    [Fact]
    public void An_HDR_photo_is_tone_mapped()
    {
        var coffee = ImageReader.Read(Repository.Sample("coffee.png"));
        Assert.InRange(Psnr(coffee, ImageReader.Read(Failing("hdr-pq.avif"))), 25, 100);
    }
}
