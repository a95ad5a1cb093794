using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using HyperIqa.Data.Images;
using HyperIqa.Data.Images.Archives;

namespace HyperIqa.Cli.Tests.Predict;

/// <summary>Archives and standard input, through the real process with the tiny model.</summary>
public sealed class ArchiveCommandTests : IDisposable
{
    private static readonly RgbImage Photo = ImageReader.Read(Repository.Sample("chelsea.png"));

    private static readonly (string Name, byte[] Bytes)[] Images =
        [.. Enumerable.Range(0, 3).Select(at => ($"a/{at}.png", ImageWriter.Png(Crop(at))))];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Members_score_as_their_files_do_and_get_maps_and_thumbnails()
    {
        Array.ForEach(Images, image => File.WriteAllBytes(folder[$"in/{image.Name}"], image.Bytes));
        Save("set.tar.gz", Images);
        Save("set.zip", Images);
        var rows = Rows(Predict("in", "set.*", "set.zip/a/1.png", "--map", "maps", "--report", "page.html"), 0);
        var scores = rows.ConvertAll(row => (double)row["score"]!);
        Assert.Equal([.. scores[..3], .. scores[..3], .. scores[..3], scores[1]], scores);
        Assert.Equal(["set.tar.gz/a/0.png", "set.zip/a/2.png"], Paths([rows[3], rows[8]]));
        Assert.True(File.Exists(folder["maps/set.zip/a/2.png.map.jpg"]));
        Assert.Equal(10, File.ReadAllText(folder["page.html"]).Split("data:image/jpeg").Length - 1);
    }

    [Fact]
    public void Shards_share_a_cut_archive_and_each_reports_it_and_a_whole_copy_resumes_them()
    {
        File.WriteAllBytes(folder["set.tar"], Packed.Tar(Images[..2])[..^1024]);
        Assert.Equal(["set.tar/a/1.png", "set.tar"], Paths(Rows(Predict("set.tar", "--shard", "2/2"), 3)));
        Assert.Equal(3, Biqa.Run(Predict("set.tar", "--shard", "1/2", "--output", "rows.jsonl")).ExitCode);

        Save("set.tar", Images);
        var resumed = Biqa.Run(Predict("set.tar", "--output", "rows.jsonl", "--resume"));
        Assert.Equal(0, resumed.ExitCode);
        Assert.Contains("of 1 image ", resumed.Errors);
        Assert.Equal(
            Images.Select(image => $"set.tar/{image.Name}"),
            Paths(File.ReadLines(folder["rows.jsonl"]).Select(line => JsonNode.Parse(line)!)));
    }

    [Fact]
    public async Task A_frame_gets_its_row_while_the_pipe_is_still_open()
    {
        using var process = Process.Start(Predict("-"))!;
        byte[] frame = [.. Encoding.ASCII.GetBytes("P6\n224 224\n255\n"), .. Crop(0).Pixels];
        foreach (var path in new[] { "-/frame-000001", "-/frame-000002" })
        {
            await process.StandardInput.BaseStream.WriteAsync(frame);
            await process.StandardInput.BaseStream.FlushAsync();
            var line = await process.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(2));
            var row = JsonNode.Parse(line!)!;
            Assert.Equal((path, null), ((string)row["path"]!, (string?)row["error"]));
        }
        process.StandardInput.Close();
        await process.WaitForExitAsync();
        Assert.Equal(0, process.ExitCode);
    }

    [Theory]
    [InlineData("", "no images in standard input", "-")]
    [InlineData("set.tar\n", "--from -", "-")]
    [InlineData("", "only once", "-", "--from", "-")]
    [InlineData("", "name it, or match it", ".")]
    [InlineData("", "writes over nothing", "set.tar", "--repack", ".")]
    [InlineData("", "Leave out --shard", "set.tar", "--repack", "kept", "--shard", "1/2")]
    public void A_slip_is_stopped_with_its_cause(string input, string cause, params string[] arguments)
    {
        Save("set.tar", Images);
        var outcome = Biqa.Run(Predict(arguments), input);
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(cause, outcome.Errors);
    }

    [Fact]
    public void Repacking_keeps_the_passing_images_with_their_samples_and_no_damaged_archive()
    {
        var (first, second) = (Images[0].Bytes, ImageWriter.Png(ImageReader.Read(Repository.Sample("rocket.jpg"))));
        (string Name, byte[] Bytes)[] kept = [("0.cls", [1]), ("0.png", first), ("0.meta.json", [2])];
        Save("in/train/0.tar.gz", [.. kept, ("0.copy.png", first), ("1.png", [9]), ("1.cls", [3])]);
        Save("in/val/0.zip", ("2.png", first), ("2.txt", [4]), ("3.png", second), ("3.txt", [5]));
        File.WriteAllBytes(folder["in/val/1.tar"], Packed.Tar(("4.png", second))[..^1024]);

        Rows(Predict("in/*/*.*", "--fail-on", "duplicate", "--repack", "kept"), 1);
        Assert.Equal(kept.Select(Describe), Contents("kept/train/0.tar.gz"));
        Assert.Equal(new[] { ("3.png", second), ("3.txt", [5]) }.Select(Describe), Contents("kept/val/0.zip"));
        Assert.False(File.Exists(folder["kept/val/1.tar"]));
    }

    [Fact]
    public void Diff_pairs_the_members_of_archives_whatever_their_top_folders_and_order()
    {
        Save("old.zip", Images.Select(image => ($"old/{image.Name}", image.Bytes)));
        Save("new.tar.gz", Enumerable.Reverse(Images).Select(image => ($"new/{image.Name}", image.Bytes)));
        var pairs = Rows(Command("diff", "old.zip", "new.tar.gz"), 0);
        Assert.Equal([0, 0, 0], pairs.Select(pair => (double)pair["difference"]!));
    }

    private static RgbImage Crop(int index) => Photo.Crop(index * 90, 0, 224, 224);

    private static string Describe((string Name, byte[] Bytes) file) =>
        $"{file.Name} {Convert.ToHexString(file.Bytes)}";

    private static IEnumerable<string> Paths(IEnumerable<JsonNode> rows) => rows.Select(row => (string)row["path"]!);

    private static List<JsonNode> Rows(ProcessStartInfo command, int exitCode)
    {
        var outcome = Biqa.Run(command);
        Assert.True(outcome.ExitCode == exitCode, outcome.Errors);
        return [.. outcome.Output.TrimEnd().Split('\n').Select(row => JsonNode.Parse(row)!)];
    }

    private List<string> Contents(string name)
    {
        using var archive = Archive.Open(folder[name]);
        return [.. archive.Members().Select(member => Describe((member.Name, archive.Read(member))))];
    }

    private void Save(string name, params IEnumerable<(string Name, byte[] Bytes)> members) =>
        File.WriteAllBytes(folder[name], Packed.As(name[(name.IndexOf('.') + 1)..], members));

    private ProcessStartInfo Predict(params string[] arguments) => Command(["predict", .. arguments]);

    private ProcessStartInfo Command(params string[] arguments)
    {
        var command = Biqa.Command(
            [.. arguments, "--format", "jsonl", "--model", TinyModel.Path, "--precision", "fp32", "--threads", "1"]);
        command.WorkingDirectory = folder.Root;
        return command;
    }
}
