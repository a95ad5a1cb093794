using System.IO.Pipes;
using System.Text;
using HyperIqa.Cli.Predict;

namespace HyperIqa.Cli.Tests.Predict;

public class PathListTests
{
    private static readonly string[] Paths = ["a.jpg", "été 2.png"];

    [Theory]
    [InlineData("utf-8", "a.jpg\nété 2.png")]
    [InlineData("utf-8", "\uFEFFa.jpg\r\n\r\n  été 2.png \r\n")]
    [InlineData("utf-8", "# Holiday\r\"a.jpg\"\r\"été 2.png\"\r")]
    [InlineData("utf-8", "a.jpg\0été 2.png\0")]
    [InlineData("latin1", "a.jpg\nété 2.png\n")]
    [InlineData("utf-16", "\uFEFFa.jpg\r\nété 2.png\r\n")]
    [InlineData("utf-16BE", "a.jpg\nété 2.png\n")]
    public void A_list_reads_the_same_however_it_was_saved(string encoding, string text) =>
        Assert.Equal(Paths, Read(Encoding.GetEncoding(encoding).GetBytes(text)));

    [Fact]
    public void Names_ended_by_NUL_keep_their_line_breaks() =>
        Assert.Equal(["a\nb.jpg", "c.jpg"], Read("a\nb.jpg\0c.jpg\0"u8.ToArray()));

    [Fact]
    public void Backslashes_find_the_file_on_any_platform() => Assert.True(
        File.Exists(Read(Encoding.UTF8.GetBytes(Repository.Sample("clock.png").Replace('/', '\\'))).Single()));

    [Fact]
    public void A_list_longer_than_the_buffer_loses_nothing()
    {
        var paths = Enumerable.Range(0, 12_000).Select(number => $"été/{number}.jpg").ToList();
        Assert.Equal(paths, Read(Encoding.UTF8.GetBytes(string.Join("\r\n", paths))));
    }

    [Fact]
    public void A_path_comes_out_before_the_pipe_is_closed()
    {
        using var writer = new AnonymousPipeServerStream(PipeDirection.Out);
        using var reader = new AnonymousPipeClientStream(PipeDirection.In, writer.ClientSafePipeHandle);
        writer.Write("a.jpg\n"u8);
        Assert.Equal("a.jpg", PathList.Read(reader, "pipe").First());
    }

    [Fact]
    public void An_image_is_not_a_list() => Assert.Contains(
        "not a list",
        Assert.Throws<BiqaException>(() => Read(File.ReadAllBytes(Repository.Sample("clock.png")))).Message);

    [Fact]
    public void Any_bytes_give_paths_or_a_clear_error()
    {
        var random = new Random(1);
        byte[] telling = [0, 10, 13, 34, 92, 97, 0xC3, 0xA9, 0xFE, 0xFF];
        for (var round = 0; round < 500; round++)
        {
            var list = random.GetItems(telling, random.Next(20));
            var error = Record.Exception(
                () => Assert.DoesNotContain(Read(list), path => path is "" || path.Contains('\0')));
            Assert.True(error is null or BiqaException, $"{Convert.ToHexString(list)}: {error}");
        }
    }

    private static List<string> Read(byte[] list) => [.. PathList.Read(new MemoryStream(list), "list.txt")];
}
