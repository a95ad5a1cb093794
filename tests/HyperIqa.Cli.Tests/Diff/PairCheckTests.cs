using HyperIqa.Cli.Diff;
using HyperIqa.Cli.Tests.Predict;
using HyperIqa.Data.Images;
using ImageMagick;

namespace HyperIqa.Cli.Tests.Diff;

public sealed class PairCheckTests : QuickScoring
{
    [Theory]
    [InlineData(2, "mirrored")]
    [InlineData(3, "turned upside down")]
    [InlineData(4, "flipped top to bottom")]
    [InlineData(6, "turned to the right")]
    [InlineData(8, "turned to the left")]
    public void A_turn_is_found_through_a_loss_of_quality(int orientation, string expected) => Assert.All(
        Enumerable.Range(0, 6).Select(Part),
        old => Assert.Equal(expected, Between(old, Blur(Upright.Turn(old, orientation), 6)).Turn));

    [Fact]
    public void Damage_another_picture_and_a_symmetric_or_flat_one_are_no_turn()
    {
        var half = Part(0).Pixels;
        var mirrored = Upright.Turn(Part(0), 2).Pixels;
        var symmetric = new RgbImage(288, 192, [.. half.Zip(mirrored, (left, right) => (byte)((left + right) / 2))]);
        var flat = new RgbImage(288, 192, new byte[half.Length]);

        Assert.All(
            [(Part(0), Blur(Part(0), 24)), (Part(0), Part(3)), (symmetric, Blur(symmetric, 6)), (flat, flat)],
            (pair) => Assert.Null(Between(pair.Item1, pair.Item2).Turn));
    }

    [Fact]
    public void A_reshaped_or_turned_picture_fails_unless_that_is_allowed_and_a_larger_one_passes()
    {
        SaveParts("old", 5);
        SaveParts("new", 5);
        Save("new/0.png", Resampler.Resize(Part(0), 192, 288));
        Save("new/1.png", Upright.Turn(Part(1), 3));
        Save("new/2.png", Resampler.Resize(Part(2), 432, 289));

        var outcome = Run("diff old new --max-drop 999 --format json --report r.html");

        var failing = outcome.Json(exitCode: 1)["rows"]!.AsArray().Where(row => row!["reasons"] is not null);
        Assert.Equal(["0.png", "1.png"], failing.Select(row => Path.GetFileName((string)row!["new"]!)).Order());
        Assert.Contains("it was turned upside down", Text("r.html"));
        Assert.Equal(0, Run("diff old new --max-drop 999 --allow-reshaping").ExitCode);
        Run("predict old --output old.csv");
        Assert.Contains("0.png: its shape has changed", Run("diff old.csv new --max-drop 999").Errors);
    }

    [Theory]
    [InlineData("tif", "page 3 of 3")]
    [InlineData("gif", "frame 3 of 3")]
    public void A_later_page_or_frame_that_got_worse_gives_the_pair_its_scores(string ending, string place)
    {
        SaveParts("old", 4);
        SaveParts("new", 4);
        SaveFrames($"old/a.{ending}", (Blur(Part(1), 12), 10), (Part(2), 10), (Part(0), 10));
        SaveFrames($"new/a.{ending}", (Blur(Part(1), 12), 10), (Part(2), 10), (Blur(Part(0), 4), 10));

        // Whichever way this NIQE takes the blur, it is a drop in one of the two directions.
        const string Gate = "--max-drop 0 --format json";
        Outcome[] both = [Run($"diff old new {Gate}"), Run($"diff new old {Gate}")];

        var failed = Assert.Single(both, outcome => outcome.ExitCode == 1);
        var worst = failed.Json(exitCode: 1)["rows"]![0]!;
        Assert.Equal((3, 3), ((int)worst["frames"]!, (int)worst["frame"]!));
        Assert.Contains($"at {place}", failed.Errors);
    }

    [Fact]
    public void Frames_that_an_encoder_merged_pair_by_time_and_lost_ones_fail()
    {
        SaveFrames("old.gif", (Part(0), 10), (Part(0), 10), (Part(1), 10));
        SaveFrames("merged.gif", (Part(0), 20), (Part(1), 10));
        SaveFrames("short.gif", (Part(0), 10), (Part(0), 10));

        Assert.Equal(0, Run("diff old.gif merged.gif").ExitCode);
        Assert.Contains("fail: short.gif: it had 3 frames and has 2", Run("diff old.gif short.gif").Errors);
    }

    [Fact]
    public void A_hidden_difference_is_found_in_any_pair()
    {
        SaveParts("old", 5);
        SaveParts("new", 5);
        Save("old/5.png", Resampler.Resize(Photo, 1024, 1024));
        Save("new/5.png", Resampler.ResizeSharply(Photo, 1024, 1024));

        var warnings = Run("diff old new --size 224 --format json").Json()["warnings"]!.AsArray();

        Assert.Matches(@"differs in 1 pair: new.5\.png", (string)Assert.Single(warnings)!);
    }

    [Fact]
    public void A_file_that_its_decoder_minds_fails_under_a_model_that_cannot_judge_it()
    {
        var leftover = Repository.Fixture("failing-images/leftover-data.jpg");
        SaveParts("old", 4);
        SaveParts("new", 4);
        Save("old/a.png", ImageReader.Read(leftover));
        File.Copy(leftover, Folder["new/a.jpg"]);

        var diff = Run("diff old new --max-drop 999");
        var row = Run("predict new/a.jpg --fail-under 999 --format jsonl").Json(exitCode: 1);
        var known = Run("predict new/a.jpg --fail-under 1 --format jsonl --model builtin --fast").Json();

        Assert.Matches("fail: new.a.jpg: this model cannot tell whether it is corrupted", diff.Errors);
        Assert.Contains(((string)row["warnings"]![0]!).TrimEnd('.'), (string)row["reasons"]![0]!);
        Assert.Equal((true, 1), ((bool)known["passed"]!, known["warnings"]!.AsArray().Count));
    }

    private static RgbImage Blur(RgbImage image, int factor) => Resampler.Resize(
        Resampler.Resize(image, image.Width / factor, image.Height / factor), image.Width, image.Height);

    private static PixelDifference Between(RgbImage old, RgbImage @new) =>
        PixelDifference.Of(new(old, old.Width, old.Height), new(@new, @new.Width, @new.Height), old.ShortSide);

    /// <param name="frames">Each with how long it is shown, in hundredths of a second.</param>
    private void SaveFrames(string name, params (RgbImage Image, uint Delay)[] frames)
    {
        using var all = new MagickImageCollection();
        foreach (var (image, delay) in frames)
            all.Add(new MagickImage(ImageWriter.Png(image)) { AnimationDelay = delay });
        all.Write(Folder[name]);
    }
}
