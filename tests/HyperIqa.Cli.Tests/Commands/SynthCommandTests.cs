using System.Text.Json.Nodes;
using HyperIqa.Cli.Synth;
using HyperIqa.Core.Synthesis;

namespace HyperIqa.Cli.Tests.Commands;

public sealed class SynthCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_shard_and_a_resumed_run_make_a_set_on_which_eval_gives_the_three_tests()
    {
        File.Copy(Repository.Sample("chelsea.png"), folder["clean/chelsea.png"]);
        File.Copy(Repository.Sample("rocket.jpg"), folder["clean/rocket.jpg"]);
        folder.Write("clean/torn.png", "no image");
        var set = folder["clean/set"];
        string[] synth =
            ["synth", folder["clean"], "--out", set, "--size=96", "--crop=64", "--all-levels", "--types", "noise"];

        Assert.Equal(0, Biqa.Run([.. synth, "--shard", "2/3"]).ExitCode);
        Assert.Contains("Pass --resume", Refusal.Of(new SynthCommand(), synth[1..]));
        var joined = Biqa.Run([.. synth, "--resume", "--format", "json"]);

        Assert.Equal(3, joined.ExitCode);
        Assert.Contains("torn.png", joined.Errors);
        Assert.Equal([2, 1, 1, 12], Numbers(joined, "references kept_references unreadable count"));

        var table = Path.Combine(set, "images.csv");
        var judged = Biqa.Run("eval", "--predictions", table, "--dataset", set, "--format", "json");
        Assert.Contains("model-labelled", judged.Errors);
        Assert.Equal([12, 1, 1, 1, 1, 2], Numbers(judged, "count srcc d_test l_test p_test l_test_lists"));
        Assert.Equal([1], Numbers(judged, "l_test_noise"));

        var run = folder["run"];
        var turned = Biqa.Run(
            "eval", "--predictions", table, "--lower-score-is-better", "--dataset", set, "--out", run, "--format=json");
        Assert.Equal([0.5, -1, 0], Numbers(turned, "d_test l_test p_test"));
        Assert.Equal(0, Biqa.Run("report", run).ExitCode);
        var page = File.ReadAllText(Path.Combine(run, "report.html"));
        Assert.Contains("model-labelled", page);
        Assert.Contains("D-test 0.500, L-test -1.000, P-test 0.000", page);
    }

    [Fact]
    public void Groups_and_single_types_can_be_mixed_and_even_flat_frames_get_scores()
    {
        var set = folder["set"];
        var made = Biqa.Run(
            "synth", Repository.Sample("chelsea.png"), "--out", set, "--size=64", "--all-levels",
            "--types", "Overlays,flat-frame,jpeg,caption");

        Assert.Equal(0, made.ExitCode);
        var images = SynthSet.Read(set).Images;
        Assert.Equal(
            ["jpeg", "flat-frame", "caption", "watermark", "date-stamp", "border"],
            images.SelectMany(image => image.Steps).Where(step => step.Level == 5).Select(step => step.Type));
        Assert.All(images.SelectMany(image => image.Agents), value => Assert.True(double.IsFinite(value)));
    }

    [Theory]
    [InlineData("--per-reference 127", "only 126 different images")]
    [InlineData("--types camera --per-reference 151", "only 150 different images")]
    [InlineData("--types jpg", "\"jpg\" is not a distortion")]
    [InlineData("--types jpeg --per-reference 6", "only 5 different images")]
    [InlineData("--size 200 --crop 256", "does not fit")]
    [InlineData("--crop 32", "64 pixels a side")]
    [InlineData("--all-levels --per-reference 10", "Leave them out")]
    [InlineData("--shard 3/2", "Use I/N")]
    [InlineData("nowhere", "no file or folder")]
    public void Wrong_usage_is_refused_before_anything_is_written(string arguments, string cause)
    {
        var photo = Repository.Sample("clock.png");
        var message = Refusal.Of(new SynthCommand(), [photo, .. arguments.Split(' '), "--out", folder["set"]]);
        Assert.Contains(cause, message);
        Assert.Empty(Directory.GetFileSystemEntries(folder.Root));
    }

    private static IEnumerable<double> Numbers(Outcome outcome, string keys) =>
        keys.Split(' ').Select(key => Math.Round((double)JsonNode.Parse(outcome.Output)![key]!, 9));
}
