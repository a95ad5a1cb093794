using System.Diagnostics;
using HyperIqa.Data.Images;

namespace HyperIqa.Cli.Tests.Predict;

/// <summary>No run loses a file, or leaves one that says what was not checked.</summary>
public sealed class ScoreFileSafetyTests : QuickScoring
{
    [Fact]
    public void An_image_that_has_changed_is_scored_again_even_with_the_same_date_and_size()
    {
        SaveParts("in", 2);
        Run("predict in --output s.jsonl");
        var before = Rows(Text("s.jsonl"));
        var (date, length) = (File.GetLastWriteTimeUtc(Folder["in/0.png"]), new FileInfo(Folder["in/0.png"]).Length);
        var blurred = ImageWriter.Png(Resampler.Resize(Resampler.Resize(Part(0), 36, 24), 288, 192));
        File.WriteAllBytes(Folder["in/0.png"], [.. blurred, .. new byte[length - blurred.Length]]);
        File.SetLastWriteTimeUtc(Folder["in/0.png"], date);

        var resumed = Run("predict in --output s.jsonl --resume");

        Assert.Contains("Kept the scores of 1 image ", resumed.Errors);
        Assert.Equal(Run("predict in --format jsonl").Output, Text("s.jsonl"));
        Assert.NotEqual((double)before[0]["score"]!, (double)Rows(Text("s.jsonl"))[0]["score"]!);
    }

    [Fact]
    public void A_killed_run_leaves_the_old_scores_and_no_old_verdict_and_resumes()
    {
        SaveParts("in", 2);
        const string Outputs = "--fail-under 999 --output s.csv --junit j.xml --summary s.md --report r.html";
        Assert.Equal(0, Run($"predict in/0.png {Outputs}").ExitCode);
        var old = Text("s.csv");

        using (var killed = Process.Start(Command($"predict --from - {Outputs}"))!)
        {
            killed.StandardInput.WriteLine("in/1.png");
            var journal = Folder[".s.csv.biqa-journal"];
            Assert.True(SpinWait.SpinUntil(
                () => killed.WaitForExit(50) || new FileInfo(journal) is { Exists: true, Length: > 0 },
                TimeSpan.FromMinutes(2)));
            killed.Kill();
            killed.WaitForExit();
        }

        Assert.Equal(old, Text("s.csv"));
        Assert.All(["j.xml", "s.md", "r.html"], name => Assert.False(File.Exists(Folder[name])));
        Assert.Contains("Kept the scores of 2 images", Run($"predict in {Outputs} --resume").Errors);
        Assert.Equal(3, File.ReadAllLines(Folder["s.csv"]).Length);
    }

    [Theory]
    [InlineData("mistyped")]
    [InlineData("mistyped/*.png")]
    [InlineData("in/0.png mistyped")]
    [InlineData("in --exclude *.png")]
    [InlineData("niqe.mat")]
    [InlineData("in/0.png cut.zip")]
    public void A_slip_in_the_inputs_leaves_the_score_file(string inputs)
    {
        const string Old = "path,score,error\nin/0.png,3,\nin/1.png,4,\n";
        SaveParts("in", 1);
        Folder.Write("cut.zip", "PK\u0003\u0004 and no more");
        Folder.Write("s.csv", Old);

        var outcome = Run($"predict {inputs} --output s.csv");

        Assert.Equal((2, Old), (outcome.ExitCode, Text("s.csv")));
        Assert.Contains("s.csv is left as it was", outcome.Errors);
    }

    [Fact]
    public void A_gate_that_finds_no_file_could_check_nothing_but_one_that_finds_a_broken_file_did()
    {
        Folder.Write("broken.jpg", "broken");

        Assert.Equal(2, Run("predict mistyped --fail-under 40").ExitCode);
        Assert.Equal(3, Run("predict broken.jpg --fail-under 40").ExitCode);
    }

    [Theory]
    [InlineData("predict in", "--junit", "theirs.xml")]
    [InlineData("predict in", "--summary", "theirs.md")]
    [InlineData("predict in", "--report", "theirs.html")]
    [InlineData("diff in in", "--output", "theirs.csv")]
    [InlineData("diff in in", "--output", "theirs.txt")]
    [InlineData("limit in other", "--output", "theirs.jsonl")]
    [InlineData("limit in other", "--report", "theirs.html")]
    public void Each_output_replaces_its_own_kind_of_file_and_no_other(string command, string option, string name)
    {
        SaveParts("in", 1);
        Save("other/a.png", Part(3));
        Folder.Write(name, "path,mos\na.jpg,3\n");

        var refused = Run($"{command} {option} {name}");
        Assert.Equal((2, "path,mos\na.jpg,3\n"), (refused.ExitCode, Text(name)));
        File.Delete(Folder[name]);
        Assert.Equal((0, 0), (Run($"{command} {option} {name}").ExitCode, Run($"{command} {option} {name}").ExitCode));
    }

    [Fact]
    public void Joined_shards_keep_the_scores_that_this_model_gave()
    {
        SaveParts("in", 3);
        MadeUpNiqe.Write(Folder["other.mat"], variance: 1);
        Run("predict in --shard 1/2 --output parts/1.csv");
        Run("predict in --shard 2/2 --output parts/2.csv --model other.mat");
        Folder.Write("all.csv", Text("parts/1.csv") + Text("parts/2.csv"));

        var outcome = Run("predict in --output all.csv --resume");

        Assert.Contains("Kept the scores of 2 images", outcome.Errors);
        Assert.Equal(Run("predict in --format csv").Output, Text("all.csv"));
    }

    [UnixFact]
    public void A_name_with_a_control_character_is_read_back()
    {
        Save("in/a\u0001.png", Part(0));
        Run("predict in --output s.csv");

        Assert.EndsWith("1 checked (0 new), 0 gone, 0 left out, 0 unreadable.", Gate("").Errors.TrimEnd());
        Assert.Contains("have the same score in 1 pair", Run("diff s.csv in").Output);
    }

    [Fact]
    public void A_picture_of_another_shape_fails_max_drop_unless_that_is_allowed()
    {
        SaveParts("in", 2);
        Run("predict in --output s.csv");
        Save("in/0.png", Resampler.Resize(Part(0), 192, 288));
        Save("in/1.png", Resampler.Resize(Part(1), 433, 288));

        var outcome = Gate("");

        Assert.Equal((1, 0), (outcome.ExitCode, Gate(" --allow-reshaping").ExitCode));
        Assert.Contains("0.png: its shape has changed from 288×192 to 192×288", outcome.Errors);
        Assert.Contains("2 images, 1 failing", outcome.Errors);
    }

    private Outcome Gate(string more) => Run($"predict in --baseline s.csv --max-drop 999{more}");
}
