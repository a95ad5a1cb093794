using System.Text.Json.Nodes;
using HyperIqa.Data.Images;

namespace HyperIqa.Cli.Tests.Commands;

public sealed class CompareCommandTests
{
    [Fact]
    public void A_pair_gives_a_line_of_json_with_the_default_metrics()
    {
        var (original, blurred) = (Fixture("chelsea.png"), Fixture("chelsea-blur.png"));

        var outcome = Biqa.Run("compare", original, blurred, "--format", "jsonl");

        Assert.Equal((0, ""), (outcome.ExitCode, outcome.Errors));
        var row = JsonNode.Parse(outcome.Output)!.AsObject();
        Assert.Equal(
            ["path", "reference", "fsimc", "srsim", "nlpd", "vsi", "mdsi", "gmsd", "psnr", "ssim"],
            row.Select(cell => cell.Key));
        Assert.Equal((blurred, original), ((string)row["path"]!, (string)row["reference"]!));
        Assert.Equal(0.424199, (double)row["mdsi"]!, tolerance: 1e-4);
        Assert.Equal(0.861835, (double)row["fsimc"]!, tolerance: 1e-4);
    }

    [Fact]
    public void The_Y_channel_metrics_come_on_request_with_a_border_cut_off()
    {
        var row = Biqa.Run(
            "compare", Fixture("coffee.png"), Fixture("coffee-jpeg.png"), "--metric", "psnr-y,SSIM_Y",
            "--crop-border", "4", "--format", "jsonl").Json().AsObject();

        Assert.Equal(["path", "reference", "psnr-y", "ssim-y"], row.Select(cell => cell.Key));
        Assert.Equal(29.529829, (double)row["psnr-y"]!, tolerance: 1e-4);
        Assert.Equal(0.813592, (double)row["ssim-y"]!, tolerance: 1e-5);
    }

    [Fact]
    public void Names_pair_without_their_suffix()
    {
        using var folder = new TempFolder();
        File.Copy(Fixture("coffee.png"), folder["originals/coffee.png"]);
        File.Copy(Fixture("coffee-jpeg.png"), folder["upscaled/coffee_x4.png"]);

        var row = Biqa.Run(
            "compare", Path.Combine(folder.Root, "originals"), Path.Combine(folder.Root, "upscaled"),
            "--suffix", "_x4", "--metric", "psnr-y", "--format", "jsonl").Json();

        Assert.Equal(29.496497, (double)row["psnr-y"]!, tolerance: 1e-4);
    }

    [Fact]
    public void Folders_give_rows_in_input_order_and_a_bad_pair_stops_no_other()
    {
        using var folder = new TempFolder();
        void Flat(string name, int side, byte level) => File.WriteAllBytes(
            folder[name], ImageWriter.Png(new RgbImage(side, side, [.. Enumerable.Repeat(level, side * side * 3)])));
        Flat("in/black.png", 32, 0);
        Flat("in/tiny.png", 8, 0);
        Flat("in/white.png", 32, 255);
        Flat("out/1/black.png", 40, 0);
        Flat("out/1/white.png", 32, 255);
        Flat("out/2/black.png", 32, 255);
        Flat("out/2/stray.png", 32, 0);
        Flat("out/2/tiny.png", 8, 0);
        folder.Write("out/2/white.png", "");
        var command = Biqa.Command(
            "compare", "--metric", "PSNR,ssim", "in", "out", "--metric", "psnr", "--format", "csv");
        command.WorkingDirectory = folder.Root;

        var outcome = Biqa.Run(command);

        Assert.Equal(3, outcome.ExitCode);
        string[] expected =
        [
            "path,reference,psnr,ssim,error",
            "out/1/black.png,in/black.png,,,\"it is 40x40 and its reference is 32x32.",
            "out/1/white.png,in/white.png,100,1,",
            "out/2/black.png,in/black.png,0,0.0001,",
            "out/2/stray.png,,,,\"in has no image of this name.",
            "out/2/tiny.png,in/tiny.png,,,\"its reference in/tiny.png cannot be used: it is 8x8,",
            "out/2/white.png,in/white.png,,,",
        ];
        var lines = outcome.Output.Replace('\\', '/').TrimEnd().Split('\n');
        Assert.Equal(expected.Length, lines.Length);
        Assert.All(expected, (start, index) => Assert.StartsWith(start, lines[index]));
        Assert.Equal(4, outcome.Errors.Split("error: out").Length - 1);
    }

    [Fact]
    public void White_shapes_on_transparency_differ_from_each_other_and_from_a_white_page()
    {
        using var folder = new TempFolder();
        var disc = Repository.Fixture("transparent/white-disc.png");
        var square = Repository.Fixture("transparent/white-square.png");
        File.WriteAllBytes(folder["page.png"], ImageWriter.Png(ImageReader.Read(disc)));

        var rows = Biqa.Run("compare", disc, disc, square, folder["page.png"], "--format", "json").Json().AsArray();

        Assert.Equal((100, 0), ((double)rows[0]!["psnr"]!, (double)rows[0]!["gmsd"]!));
        Assert.All([rows[1]!, rows[2]!], row => Assert.InRange((double)row["psnr"]!, 0, 20));
        Assert.All([rows[1]!, rows[2]!], row => Assert.InRange((double)row["gmsd"]!, 0.05, 1));
        Assert.Equal(
            (double)rows[1]!["psnr"]!,
            FullReferenceMetrics.Compare(disc, square, FullReferenceMetric.Psnr)[FullReferenceMetric.Psnr],
            1e-5);
    }

    [Fact]
    public void Every_page_and_frame_is_paired()
    {
        var (sound, ruined) = (Failing("stack-ref.tif"), Failing("stack-ruined.tif"));

        var outcome = Biqa.Run("compare", sound, sound, ruined, Failing("still.gif"), "--format", "json");

        var rows = JsonNode.Parse(outcome.Output)!.AsArray();
        Assert.Equal(3, outcome.ExitCode);
        Assert.Equal((100, 3), ((double)rows[0]!["psnr"]!, (int)rows[0]!["frames"]!));
        Assert.InRange((double)rows[1]!["psnr"]!, 0, 15);
        Assert.InRange((int)rows[1]!["frame"]!, 2, 3);
        Assert.Contains("it has 1, and its reference has 3", (string)rows[2]!["error"]!);
        Assert.Throws<UnreadableImageException>(
            () => FullReferenceMetrics.Compare(Failing("moving.gif"), Failing("still.gif")));
    }

    [Fact]
    public void Sixteen_bits_are_kept_and_a_pair_that_loses_them_says_so()
    {
        var values = FullReferenceMetrics.Compare(Failing("deep-ref.png"), Failing("deep-noise.png"));
        var rows = Biqa.Run(
            "compare", Repository.Fixture("deep/plain.ppm"), Repository.Fixture("deep/tiles.tif"),
            Repository.Fixture("deep/lossless.jp2"), "--crop-border", "1", "--format", "json").Json().AsArray();

        Assert.Equal(70.27, values[FullReferenceMetric.Psnr], tolerance: 0.005);
        Assert.Equal((100, null), ((double)rows[0]!["psnr"]!, rows[0]!["warnings"]));
        Assert.Equal(100, (double)rows[1]!["psnr"]!);
        Assert.Contains("measured in 8 bits", (string)rows[1]!["warnings"]![0]!);
    }

    [Theory]
    [InlineData("--metric", "--metric is \"lpips\". Use any of: fsimc, srsim")]
    [InlineData("--crop-border", "--crop-border is \"lpips\". Use a whole number of pixels")]
    [InlineData("--metrics", "--metrics is neither an option nor a file")]
    public void A_wrong_metric_or_option_is_wrong_usage(string option, string message)
    {
        var outcome = Biqa.Run("compare", Fixture("chelsea.png"), Fixture("chelsea.png"), option, "lpips");

        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(message, outcome.Errors);
    }

    private static string Failing(string name) => Repository.Fixture($"failing-images/{name}");

    private static string Fixture(string name) => Repository.Fixture($"full-reference/{name}");
}
