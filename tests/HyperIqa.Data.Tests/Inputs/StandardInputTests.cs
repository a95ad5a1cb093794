using System.Text;
using CsCheck;
using HyperIqa.Data.Images;
using HyperIqa.Data.Inputs;
using ImageMagick;

namespace HyperIqa.Data.Tests.Inputs;

public class StandardInputTests
{
    private static readonly byte[][] Frames =
    [
        Frame("P6\n2 1\n255\n", 6), Frame("P6 # deep\n20 30\n65535\n", 3600), Frame("P5\n3 3\n255\n", 9),
    ];

    [Theory]
    [InlineData(MagickFormat.Jpeg)]
    [InlineData(MagickFormat.Png)]
    [InlineData(MagickFormat.Bmp)]
    public void One_image_is_read_whole_and_several_in_a_row_are_refused(MagickFormat format)
    {
        var file = Pictures.Encode(Pictures.Photo, format);
        var only = Assert.Single(Read(file));
        Assert.Equal("-", only.Path);
        Assert.Equal(file, only.Bytes);
        Assert.Contains("-c:v ppm", Assert.Single(Read([.. file, .. file])).Error);
    }

    [Fact]
    public void Each_frame_is_given_before_a_byte_of_the_next_is_read()
    {
        var pipe = new Pipe([.. Frames.SelectMany(frame => frame), (byte)'\n']);
        var seen = Find(pipe).Select(frame => (frame.Path, frame.Bytes!.Length, pipe.Position)).ToList();
        Assert.Equal([("-/frame-000001", 17, 17), ("-/frame-000002", 3622, 3639), ("-/frame-000003", 20, 3659)], seen);
    }

    [Fact]
    public void Each_member_of_a_tar_is_given_before_a_byte_of_the_next_is_read()
    {
        var pipe = new Pipe(Packed.Tar(("./a.jpg", new byte[600]), ("b/c.jpg", new byte[600])));
        Assert.Equal([("-/a.jpg", 1112L), ("-/b/c.jpg", 2648L)], Find(pipe).Select(each => (each.Path, pipe.Position)));
    }

    [Fact]
    public void A_gzipped_tar_may_end_with_zeros_as_bsdtar_writes_it_to_a_pipe() => Assert.Null(
        Assert.Single(Read([.. Packed.As("tar.gz", ("a.jpg", [1, 2])), .. new byte[9000]])).Error);

    [Fact]
    public void Frames_that_are_cut_anywhere_end_with_an_error()
    {
        byte[] whole = [.. Frames[0], .. Frames[2]];
        foreach (var cut in Enumerable.Range(1, whole.Length - 1).Where(cut => cut != Frames[0].Length))
        {
            var frames = Read(whole[..cut]);
            Assert.Equal(cut < Frames[0].Length ? 1 : 2, frames.Count);
            Assert.NotNull(frames[^1].Error);
        }
    }

    [Fact]
    public void A_frame_over_the_limit_is_refused_from_its_header() => Assert.Equal(
        ErrorKind.ImageTooLarge, Assert.Single(Read(Frame("P6\n99999999999999999999 9\n255\n", 99))).ErrorKind);

    [Fact]
    public void Any_bytes_give_images_or_errors()
    {
        string[] pieces = ["P6\n", "P5 ", "2 ", "0 ", "255\n", "65535\n", "#", "\n", "\0", "\u001f\u008b", "ÿØÿ"];
        Gen.Int[0, pieces.Length - 1].Select(at => pieces[at]).Array[1, 14].Sample(
            parts => Read(Encoding.Latin1.GetBytes(string.Concat(parts.Prepend("P6 ").Skip(parts.Length % 2))))
                .TrueForAll(image => image.Error is null != image.Bytes is null),
            seed: "0000000000a1", iter: 500, threads: 1);
    }

    [Theory]
    [InlineData("\0\0\0\u0018ftypisom", "ffmpeg")]
    [InlineData("PK\u0003\u0004", "Name its file")]
    [InlineData("\u00fd7zXZ", "bsdtar")]
    [InlineData("<html>", "web page")]
    public void Other_input_gets_the_next_step(string start, string advice) =>
        Assert.Contains(advice, Assert.Single(Read(Encoding.Latin1.GetBytes(start))).Error);

    [Fact]
    public void A_list_of_paths_is_sent_to_from()
    {
        var list = Encoding.UTF8.GetBytes($"{Repository.Sample("rocket.jpg")}\n");
        Assert.Contains("--from -", Assert.Throws<BiqaException>(() => Read(list)).Message);
    }

    private static byte[] Frame(string header, int length) => [.. Encoding.ASCII.GetBytes(header), .. new byte[length]];

    private static IEnumerable<ImageInput> Find(Stream pipe) =>
        StandardInput.Find(pipe, new FileFilter(_ => false)).Select(image => image.Load?.Invoke() ?? image);

    private static List<ImageInput> Read(byte[] bytes) => [.. Find(new Pipe(bytes))];

    /// <summary>It cannot seek, and gives a few bytes at a time.</summary>
    private sealed class Pipe(byte[] bytes) : MemoryStream(bytes)
    {
        public override bool CanSeek => false;

        public override int Read(byte[] buffer, int offset, int count) => base.Read(buffer, offset, Math.Min(count, 7));
    }
}
