using System.Diagnostics;
using HyperIqa.Data.Images;
using ImageMagick;
using static HyperIqa.Tests.Pictures;

namespace HyperIqa.Data.Tests.Images;

public sealed class BadImageTests : IDisposable
{
    private readonly TempFolder folder = new();

    public static TheoryData<string> OneOfEachFormat { get; } =
    [
        "clean.jpg", "progressive.jpg", "clean.png", "same.webp", "same.TIF", "same.bmp", "animated.gif",
        "phone.HEIC", "web.avif", "same.jxl", "same.jp2",
    ];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(OneOfEachFormat))]
    public void A_file_cut_short_is_an_error_wherever_it_is_cut(string name)
    {
        var file = File.ReadAllBytes(Awkward(name));
        var firstFrame = name == "animated.gif" ? file.Length * 2 / 5 : file.Length;
        foreach (var length in new[] { 1, 12, 30, 200, firstFrame / 10, firstFrame / 2, firstFrame * 99 / 100 })
            Assert.Throws<UnreadableImageException>(() => ImageReader.Read(file.AsMemory(0, length), $"{length}"));
    }

    [Theory]
    [MemberData(nameof(OneOfEachFormat))]
    public void The_limit_is_judged_from_the_header(string name)
    {
        var options = new ImageReadOptions { MaxMegapixels = 0.09, LimitOption = "--max-megapixels" };
        var error = Assert.Throws<UnreadableImageException>(() => ImageReader.Read(Awkward(name), options));
        Assert.Contains("352×256", error.Cause);
        Assert.Contains("--max-megapixels", error.Cause);
    }

    [Theory]
    [InlineData(MagickFormat.Jpeg)]
    [InlineData(MagickFormat.Png)]
    [InlineData(MagickFormat.WebP)]
    [InlineData(MagickFormat.Tiff)]
    [InlineData(MagickFormat.Bmp)]
    [InlineData(MagickFormat.Gif)]
    [InlineData(MagickFormat.Avif)]
    [InlineData(MagickFormat.Jxl)]
    [InlineData(MagickFormat.Jp2)]
    public void Changed_bytes_give_an_image_or_a_clear_error(MagickFormat format)
    {
        var file = Encode(Resampler.Resize(Photo, 24, 16), format);
        var random = new Random(7);
        var options = new ImageReadOptions { MaxMegapixels = 0.1 };
        for (var round = 0; round < 60; round++)
        {
            var damaged = file.ToArray();
            for (var count = random.Next(1, 4); count > 0; count--)
                damaged[random.Next(Math.Min(damaged.Length, round % 2 == 0 ? 64 : 4096))] = (byte)random.Next(256);
            try
            {
                var image = ImageReader.Read(damaged, "damaged", options);
                Assert.InRange(image.Pixels.Length, 3, 300_000);
            }
            catch (UnreadableImageException error)
            {
                Assert.DoesNotContain("@ error/", error.Message);
            }
        }
    }

    [Theory]
    [InlineData("a[0].png")]
    [InlineData("@x")]
    [InlineData("%d.png")]
    [InlineData("photo.svg")]
    public void A_name_is_never_an_instruction(string name)
    {
        File.WriteAllBytes(folder[name], ImageWriter.Png(Photo));
        Assert.Equal(0, Distance(Photo, ImageReader.Read(folder[name])));
        Assert.Equal(0, Distance(Photo, ImageReader.Read(File.ReadAllBytes(folder[name]), "jpeg:" + name)));
    }

    [Fact]
    public void A_file_too_long_to_hold_in_memory_is_streamed()
    {
        File.Copy(Awkward("clean.jpg"), folder["motion.jpg"]);
        using (var file = File.OpenWrite(folder["motion.jpg"]))
            file.SetLength(100 << 20);
        Assert.Equal(0, Distance(ImageReader.Read(Awkward("clean.jpg")), ImageReader.Read(folder["motion.jpg"])));
    }

    [Fact]
    public void A_camera_raw_file_is_not_mistaken_for_its_preview()
    {
        File.Copy(Awkward("same.TIF"), folder["shot.NEF"]);
        Assert.Contains("camera raw", Cause("shot.NEF"));
        Assert.False(ImageFile.IsMeantAsImage(folder["shot.NEF"]));
    }

    [UnixFact]
    public void Pipes_folders_and_looping_links_are_errors_and_never_block()
    {
        using (var mkfifo = Process.Start("mkfifo", [folder["pipe.jpg"]]))
            mkfifo.WaitForExit();
        File.CreateSymbolicLink(folder["to-pipe.jpg"], "pipe.jpg");
        File.CreateSymbolicLink(folder["loop.jpg"], "loop.jpg");
        File.CreateSymbolicLink(folder["dangling.jpg"], "nowhere");

        Assert.Contains("pipe", Cause("pipe.jpg"));
        Assert.Contains("pipe", Cause("to-pipe.jpg"));
        Assert.Contains("loop", Cause("loop.jpg"));
        Assert.Contains("no such file", Cause("dangling.jpg"));
        Assert.Contains("folder", Cause("."));
    }

    [UnixFact]
    public void A_relative_link_under_a_linked_folder_finds_its_file()
    {
        File.WriteAllBytes(folder["store/blobs/1"], ImageWriter.Png(Photo));
        File.CreateSymbolicLink(folder["store/names/a.png"], "../blobs/1");
        Directory.CreateSymbolicLink(folder["photos"], "store/names");
        Assert.Equal(0, Distance(Photo, ImageReader.Read(folder["photos/a.png"])));
    }

    private string Cause(string name) =>
        Assert.Throws<UnreadableImageException>(() => ImageReader.Read(folder[name])).Cause;
}
