using CsCheck;
using HyperIqa.Data.Images;
using ImageMagick;
using static HyperIqa.Tests.Pictures;

namespace HyperIqa.Data.Tests.Images;

/// <summary>Which pictures in a file are pages or frames, and what each one shows.</summary>
public class FrameTests
{
    public static TheoryData<string> Files { get; } =
    [
        "cleared.png", "replaced.png", "with-cover.png", "cleared.gif", "lossless.webp", "sequence.avif",
        "animation.jxl", "pages.heic",
    ];

    [Theory]
    [MemberData(nameof(Files))]
    public void Each_frame_is_what_a_viewer_shows_in_any_order(string name)
    {
        using var image = OpenedImage.Open(Fixture(name), name, new());

        Assert.Equal(3, image.FrameCount);
        Assert.Equal(name == "pages.heic" ? null : [0.04, 0.08, 0.2], image.Durations);
        Assert.All([2, 0, 1, 2], frame =>
        {
            var expected = Enumerable.Range(0, 96 * 64 * 3).Select(
                at => (byte)(at / 3 % 96 / 32 == frame && at / (3 * 96) is >= 16 and < 48 ? 60 * frame : 255));
            var distance = Distance(new RgbImage(96, 64, [.. expected]), image.Read(new(), frame).Pixels);
            Assert.InRange(distance, 0, name is "sequence.avif" or "pages.heic" ? 1 : 0);
        });
        Assert.Empty(image.Warnings);
    }

    [Theory]
    [InlineData(GifDisposeMethod.None)]
    [InlineData(GifDisposeMethod.Background)]
    [InlineData(GifDisposeMethod.Previous)]
    public void Layers_are_disposed_of_as_ImageMagick_does_it(GifDisposeMethod disposal)
    {
        using var layers = new MagickImageCollection(Enumerable.Range(0, 4).Select(index =>
            new MagickImage(Encode(Photo.Crop(9 * index, 0, 12, 12), MagickFormat.Gif))
            {
                Page = new MagickGeometry(7 * index, 3 * index, 30, 20),
                AnimationDelay = 5,
                GifDisposeMethod = index == 0 ? GifDisposeMethod.None : disposal,
            }));
        using var image = OpenedImage.Open(layers.ToByteArray(MagickFormat.Gif), "layers", new());

        // Browsers show the page where nothing is drawn, and not the GIF's background colour.
        foreach (var layer in layers)
        {
            layer.HasAlpha = true;
            layer.BackgroundColor = MagickColors.Transparent;
        }
        layers.Coalesce();

        Assert.All(layers, (expected, frame) => Assert.Equal(
            Srgb.Convert(expected).Pixels, image.Read(new(), frame).Pixels.Pixels));
    }

    [Theory]
    [MemberData(nameof(Files))]
    [InlineData("../failing-images/stack-ref.tif")]
    public void A_file_that_is_cut_short_after_its_first_frame_is_refused(string name)
    {
        var file = Fixture(name);
        for (var length = file.Length / 2; length < file.Length - 16; length += 1 + (file.Length / 40))
        {
            var error = Record.Exception(() => Assert.NotEmpty(WarningsOfAllFrames(file[..length])));

            // A GIF does not say how many frames it has, so one that ends between two only gets a warning.
            Assert.True(error is UnreadableImageException || (error is null && name == "cleared.gif"), $"{length}");
        }
    }

    [Theory]
    [MemberData(nameof(Files))]
    [InlineData("../deep/tiles.tif")]
    [InlineData("../deep/planes.tif")]
    [InlineData("../deep/plain.ppm")]
    [InlineData("../deep/interlaced.png")]
    public void Changed_bytes_give_frames_or_a_clear_error(string name)
    {
        var sound = Fixture(name);
        Gen.Select(Gen.Int[0, Math.Min(sound.Length, 1200) - 1], Gen.Byte).Sample((place, value) =>
        {
            byte[] changed = [.. sound[..place], value, .. sound[(place + 1)..]];
            var error = Record.Exception(() => WarningsOfAllFrames(changed));
            Assert.True(error is null or UnreadableImageException, $"{error}");
        }, seed: "0000000000aa", iter: 40, threads: 1);
    }

    [Theory]
    [InlineData(MagickFormat.Ptif, false, 1)]
    [InlineData(MagickFormat.Tiff, false, 1)]
    [InlineData(MagickFormat.Tiff, true, 2)]
    [InlineData(MagickFormat.Ppm, true, 2)]
    public void A_half_size_picture_is_a_page_unless_it_shows_the_same(MagickFormat format, bool differs, int pages)
    {
        var half = Resampler.Resize(Photo, 48, 32).Crop(0, 0, 48, 32, mirrored: differs);
        using var pictures = new MagickImageCollection(
            new[] { Photo, half }.Select(picture => new MagickImage(ImageWriter.Png(picture))));

        using var image = OpenedImage.Open(pictures.ToByteArray(format), "pages", new());

        Assert.Equal(pages, image.FrameCount);
        Assert.Equal(0, Distance(differs ? half : Photo, image.Read(new(), pages - 1).Pixels));
    }

    [Fact]
    public void The_limit_holds_for_a_later_page()
    {
        using var pages = new MagickImageCollection(
            [new MagickImage(MagickColors.Red, 20, 20), new MagickImage(MagickColors.Red, 400, 300)]);

        var error = Assert.Throws<UnreadableImageException>(
            () => OpenedImage.Open(pages.ToByteArray(MagickFormat.Tiff), "pages", new() { MaxMegapixels = 0.1 }));

        Assert.StartsWith("400×300", error.Cause);
    }

    private static byte[] Fixture(string name) => File.ReadAllBytes(Repository.Fixture($"frames/{name}"));

    private static IReadOnlyList<string> WarningsOfAllFrames(byte[] file)
    {
        using var image = OpenedImage.Open(file, "upload", new() { MaxMegapixels = 0.1 });
        for (var frame = 0; frame < image.FrameCount; frame++)
            image.ReadExact(frame);
        return image.Warnings;
    }
}
