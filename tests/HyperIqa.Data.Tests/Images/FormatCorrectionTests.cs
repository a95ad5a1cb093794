using System.Buffers.Binary;
using HyperIqa.Data.Images;
using ImageMagick;
using static HyperIqa.Tests.Pictures;

namespace HyperIqa.Data.Tests.Images;

/// <summary>Valid files that ImageMagick alone would misread.</summary>
public class FormatCorrectionTests
{
    private static RgbImage GreyPhoto { get; } = Photo with
    {
        Pixels = [.. Photo.Pixels.Chunk(3).SelectMany(
            rgb => Enumerable.Repeat((byte)Math.Round((0.299 * rgb[0]) + (0.587 * rgb[1]) + (0.114 * rgb[2])), 3))],
    };

    [Theory]
    [InlineData("grey-limited.avif")]
    [InlineData("grey-profile.jxl")]
    public void Grey_keeps_its_levels(string file) => Assert.InRange(Psnr(GreyPhoto, Small(file)), 35, 100);

    // Tone mapping darkens the highlights of the second.
    [Theory]
    [InlineData("p3.avif", 36)]
    [InlineData("hlg.avif", 28)]
    public void Colours_described_by_code_points_are_brought_to_sRGB(string file, double least) =>
        Assert.InRange(Psnr(Photo, Small(file)), least, 100);

    [Fact]
    public void A_crop_between_chroma_samples_keeps_its_contrast_and_comes_before_the_turn() =>
        Assert.InRange(Psnr(Upright.Turn(Photo.Crop(3, 5, 61, 41), 8), Small("crop-limited.avif")), 30, 100);

    [Fact]
    public void An_AVIF_sequence_with_alpha_gives_its_first_frame_over_white()
    {
        var frame = Small("sequence.avif");
        Assert.InRange(frame.Crop(0, 0, 40, 64).Pixels.Min(), 250, 255);
        Assert.InRange(Psnr(Photo.Crop(56, 0, 40, 64), frame.Crop(56, 0, 40, 64)), 30, 100);
    }

    [Theory]
    [InlineData(0.45455, 128)]
    [InlineData(0.35, 104)]
    [InlineData(1, 188)]
    [InlineData(2.5, 226)]
    public void A_PNG_is_shown_at_its_gamma(double gamma, byte level)
    {
        var plain = ImageWriter.Png(new RgbImage(1, 1, [128, 128, 128]));
        byte[] chunk = [.. "gAMA"u8, .. BigEndian((uint)(gamma * 1e5))];
        // The signature and the header chunk come first.
        byte[] file = [.. plain[..33], .. BigEndian(4), .. chunk, .. BigEndian(Crc32(chunk)), .. plain[33..]];
        Assert.Equal([level], ImageReader.Read(file, "gamma").Pixels.Distinct());
    }

    [Fact]
    public void Misplaced_metadata_draws_no_warning()
    {
        var plain = ImageWriter.Png(Photo);
        byte[] chunk = [.. "pHYs"u8, .. BigEndian(1), .. BigEndian(1), 0];
        byte[] file = [.. plain[..^12], .. BigEndian(9), .. chunk, .. BigEndian(Crc32(chunk)), .. plain[^12..]];
        using var image = OpenedImage.Open(file, "late", new());

        Assert.Equal(0, Distance(Photo, image.Read(new()).Pixels));
        Assert.Empty(image.Warnings);
    }

    [Fact]
    public void A_small_first_frame_of_a_GIF_lies_on_its_canvas()
    {
        using var frames = new MagickImageCollection([Tile(MagickColors.Black, 10, 5), Tile(MagickColors.Red, 0, 5)]);
        var image = ImageReader.Read(frames.ToByteArray(MagickFormat.Gif), "frames");
        Assert.Equal((20, 10), (image.Width, image.Height));
        Assert.Equal([255], image.Crop(0, 0, 10, 10).Pixels.Distinct());
        Assert.Equal([0], image.Crop(10, 0, 10, 10).Pixels.Distinct());
    }

    [Fact]
    public void Tiles_of_a_GIF_with_no_pause_between_them_are_one_picture()
    {
        using var tiles = new MagickImageCollection([Tile(MagickColors.Black, 10, 0), Tile(MagickColors.Black, 0, 0)]);
        Assert.Equal([0], ImageReader.Read(tiles.ToByteArray(MagickFormat.Gif), "tiles").Pixels.Distinct());
    }

    [Fact]
    public void The_limit_counts_the_canvas_of_a_GIF()
    {
        var file = Encode(Photo, MagickFormat.Gif);
        file.AsSpan(6, 4).Fill(0xFF);
        Assert.Equal(ErrorKind.ImageTooLarge, Refusal(file).Kind);
    }

    [Fact]
    public void A_bare_JPEG_2000_codestream_keeps_its_alpha()
    {
        using var image = new MagickImage(new MagickColor(0, 0, 0, 102), 40, 40) { Quality = 100 };
        Assert.Equal([153], ImageReader.Read(image.ToByteArray(MagickFormat.J2k), "veil").Pixels.Distinct());
    }

    [Fact]
    public void The_transparent_colour_of_a_JPEG_2000_shows_white()
    {
        var file = Encode(new RgbImage(2, 1, [10, 20, 30, 10, 20, 31]), MagickFormat.Jp2);
        byte[] opacity = [.. BigEndian(13), .. "opct"u8, 2, 3, 10, 20, 30];
        var header = file.AsSpan().IndexOf("jp2h"u8) - 4;
        var length = BinaryPrimitives.ReadInt32BigEndian(file.AsSpan(header));
        BinaryPrimitives.WriteInt32BigEndian(file.AsSpan(header), length + opacity.Length);
        byte[] keyed = [.. file[..(header + length)], .. opacity, .. file[(header + length)..]];
        Assert.Equal([255, 255, 255, 10, 20, 31], ImageReader.Read(keyed, "keyed").Pixels);
    }

    [Fact]
    public void A_floating_point_TIFF_is_read_from_0_to_1_and_never_clipped_from_0_to_255()
    {
        static byte[] Floats(int white) => Encode(Photo, MagickFormat.Tiff, image =>
        {
            image.Depth = 32;
            image.Settings.SetDefine("quantum:format", "floating-point");
            image.Settings.SetDefine("quantum:scale", $"{255 / white}");
        });

        Assert.InRange(Distance(Photo, ImageReader.Read(Floats(white: 1), "floats")), 0, 0.01);
        Assert.Contains("floating-point values far above 1", Refusal(Floats(white: 255)).Cause);
    }

    [Theory]
    [InlineData("preview-first.tif")]
    [InlineData("no-end-marker-trailer.jpg")]
    [InlineData("small/crop-limited.avif")]
    [InlineData("small/grey-limited.avif")]
    [InlineData("small/grey-profile.jxl")]
    public void Changed_headers_give_a_size_or_a_clear_error(string name)
    {
        var file = File.ReadAllBytes(Failing(name));
        var random = new Random(11);
        var options = new ImageReadOptions { MaxMegapixels = 0.2 };
        for (var round = 0; round < 40; round++)
        {
            var changed = file.ToArray();
            var offset = random.Next(Math.Min(file.Length, 300));
            changed[round % 2 == 0 ? offset : ^(offset + 1)] = (byte)random.Next(256);
            var error = Record.Exception(() => ImageReader.Read(changed, "changed", options));
            Assert.True(error is null or UnreadableImageException, $"round {round}: {error}");
        }
    }

    private static RgbImage Small(string name) => ImageReader.Read(Failing($"small/{name}"));

    private static MagickImage Tile(MagickColor colour, int left, uint delay) =>
        new(colour, 10, 10) { Page = new MagickGeometry(left, 0, 20, 10), AnimationDelay = delay };

    private static byte[] BigEndian(uint number) =>
        [(byte)(number >> 24), (byte)(number >> 16), (byte)(number >> 8), (byte)number];

    private static uint Crc32(byte[] bytes) => ~bytes.Aggregate(uint.MaxValue, (crc, next) =>
        Enumerable.Range(0, 8).Aggregate(crc ^ next, (value, _) => (value >> 1) ^ ((value & 1) * 0xEDB88320)));
}
