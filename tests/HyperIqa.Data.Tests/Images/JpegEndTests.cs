using HyperIqa.Data.Images;
using ImageMagick;
using static HyperIqa.Tests.Pictures;

namespace HyperIqa.Data.Tests.Images;

public class JpegEndTests
{
    public static TheoryData<MagickFormat> BaselineAndProgressive { get; } = [MagickFormat.Jpeg, MagickFormat.Pjpeg];

    [Theory]
    [MemberData(nameof(BaselineAndProgressive))]
    public void Every_pixel_is_read_without_the_end_marker(MagickFormat format)
    {
        var file = Encode(Photo, format);
        byte[][] trailers = [[], [0xFF], new byte[5000], [0, 0, 0, 24, .. "ftypmp42"u8, .. Noise(5000)]];
        foreach (var trailer in trailers)
        {
            byte[] unended = [.. file[..^2], .. trailer];
            Assert.Equal(0, Distance(ImageReader.Read(file, "whole"), ImageReader.Read(unended, "unended")));
        }
    }

    [Theory]
    [MemberData(nameof(BaselineAndProgressive))]
    public void Missing_pixels_are_not_made_up_from_what_follows(MagickFormat format)
    {
        var file = Encode(Photo, format);
        byte[][] trailers = [[], new byte[20_000], Noise(20_000)];
        for (var length = file.Length - 12; length > file.Length / 3; length -= 97)
        {
            foreach (var trailer in trailers)
                Assert.Equal(ErrorKind.DamagedImage, Refusal([.. file[..length], .. trailer]).Kind);
        }
    }

    [Fact]
    public void A_progressive_file_that_stops_between_scans_is_cut_short()
    {
        var file = Encode(Photo, MagickFormat.Pjpeg);
        var scans = Enumerable.Range(0, file.Length - 1).Where(at => file[at] == 0xFF && file[at + 1] == 0xDA).ToList();
        Assert.InRange(scans.Count, 3, 20);
        Assert.All(scans.Skip(1), at => Assert.Equal(ErrorKind.DamagedImage, Refusal(file[..at]).Kind));
    }

    [Theory]
    [MemberData(nameof(BaselineAndProgressive))]
    public void Data_left_over_after_a_scan_is_a_warning_and_a_gap_in_the_header_is_none(MagickFormat format)
    {
        var file = Encode(Photo, format);
        var whole = ImageReader.Read(file, "whole");
        IReadOnlyList<string> WarningsWithNoiseAt(Index at)
        {
            using var image = OpenedImage.Open((byte[])[.. file[..at], .. Noise(200), .. file[at..]], "noisy", new());
            Assert.Equal(0, Distance(whole, image.Read(new()).Pixels));
            return image.Warnings;
        }

        Assert.Empty(WarningsWithNoiseAt(file.AsSpan().IndexOf<byte>([0xFF, 0xC4])));
        Assert.Contains("extraneous bytes", Assert.Single(WarningsWithNoiseAt(^2)));
    }

    [Theory]
    [MemberData(nameof(BaselineAndProgressive))]
    public void An_end_marker_does_not_make_a_cut_file_whole(MagickFormat format)
    {
        var file = Encode(Photo, format);
        Assert.Equal(ErrorKind.DamagedImage, Refusal([.. file[..^60], 0xFF, 0xD9]).Kind);
    }

    [Fact]
    public void Zeros_in_place_of_pixels_are_damage_and_padding_and_flat_areas_are_not()
    {
        var file = Encode(Photo, MagickFormat.Jpeg, image => image.Quality = 95);
        var flat = Encode(new RgbImage(400, 400, new byte[400 * 400 * 3]), MagickFormat.Jpeg);
        byte[] padded = [.. file[..^2], .. new byte[200], .. Noise(50), .. file[^2..]];

        Assert.Contains("zeros", Refusal(File.ReadAllBytes(Repository.Fixture("damaged/zeroed-bytes.jpg"))).Cause);
        for (var at = file.Length / 3; at < file.Length - 60; at += 211)
            Assert.Contains("zeros", Refusal([.. file[..at], .. new byte[40], .. file[(at + 40)..]]).Cause);
        Assert.Equal(0, Distance(ImageReader.Read(file, "whole"), ImageReader.Read(padded, "padded")));
        Assert.True(flat.AsSpan().IndexOf(new byte[100]) > 0);
        Assert.Equal([0], ImageReader.Read(flat, "flat").Pixels.Distinct());
    }

    // With no 0xFF in it, nothing tells it from coded data.
    [Theory]
    [InlineData(null)]
    [InlineData(50)]
    public void A_picture_that_is_shifted_below_a_damaged_place_is_refused_at_any_size(int? preview)
    {
        var file = Encode(ImageReader.Read(Repository.Sample("coffee.png")), MagickFormat.Jpeg);
        var options = new ImageReadOptions { ShortSide = preview, IsPreview = true };

        // A stretch of the scan comes twice, so the decoder has data left over, as for a phone's whole picture.
        for (var at = file.Length / 4; at < file.Length * 3 / 4; at += file.Length / 8)
        {
            byte[] broken = [.. file[..at], .. file[(at - 1500)..]];
            var error = Assert.Throws<UnreadableImageException>(() =>
            {
                using var image = OpenedImage.Open(broken, "broken", options);
                image.Read(options);
            });
            Assert.Contains("shifted", error.Cause);
        }
        using var whole = OpenedImage.Open(Failing("leftover-data.jpg"), options);
        whole.Read(options);
        Assert.Single(whole.Warnings);
    }

    private static byte[] Noise(int length)
    {
        var random = new Random(3);
        return [.. Enumerable.Range(0, length).Select(_ => (byte)random.Next(1, 255))];
    }
}
