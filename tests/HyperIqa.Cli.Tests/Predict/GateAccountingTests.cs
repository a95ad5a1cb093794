using System.Text.RegularExpressions;
using System.Xml.Linq;
using HyperIqa.Data.Images;

namespace HyperIqa.Cli.Tests.Predict;

/// <summary>A gate passes only what it has checked. The real process, with the tiny model.</summary>
public sealed class GateAccountingTests : IDisposable
{
    private static readonly RgbImage Photo = ImageReader.Read(Repository.Sample("chelsea.png"));

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_baseline_that_matches_no_image_is_an_error_in_every_output()
    {
        Save("new/a.png");
        folder.Write("old.csv", "path,score,error\nold/b.png,99.125,\nold/a.png,99.125,\n");

        var outcome = Predict(
            "new --baseline old.csv --max-drop 2 --allow-empty --format paths --summary s.md --junit j.xml "
            + "--report r.html");

        const string Counts = "1 checked (1 new), 2 gone, 0 left out, 0 unreadable.";
        Assert.Equal(2, outcome.ExitCode);
        Assert.StartsWith("error: no image of this run is in old.csv. It has old/a.png", LastLine(outcome));
        Assert.EndsWith(Counts, LastLine(outcome));
        Assert.All(["s.md", "r.html"], name => Assert.Matches(
            $"(?s)gate could not do its check.*{Regex.Escape(Counts)}", File.ReadAllText(folder[name])));
        Assert.DoesNotContain("passed", File.ReadAllText(folder["s.md"]));
        Assert.Contains("old.csv", Assert.Single(XDocument.Load(folder["j.xml"]).Descendants("error")).Value);
    }

    [Theory]
    [InlineData("")]
    [InlineData("path,score,error\n")]
    public void An_empty_baseline_passes_only_on_request(string text)
    {
        Save("a.png");
        folder.Write("old.csv", text);

        var refused = Predict("a.png --baseline old.csv --max-drop 2");
        var allowed = Predict("a.png --baseline old.csv --max-drop 2 --allow-empty");

        Assert.Equal((2, 0), (refused.ExitCode, allowed.ExitCode));
        Assert.Contains("old.csv holds no scores", refused.Errors);
        Assert.Contains("--max-drop cannot fail a new image", allowed.Errors);
    }

    [Fact]
    public void A_gate_that_leaves_out_every_image_passes_only_on_request()
    {
        Save("a.png");

        var refused = Predict("a.png --exclude *.png --fail-under 1");
        var allowed = Predict("a.png --min-size 300 --fail-under 1 --allow-empty");

        Assert.Equal((2, 0), (refused.ExitCode, allowed.ExitCode));
        Assert.All([refused, allowed], each => Assert.EndsWith("0 checked, 1 left out, 0 unreadable.", LastLine(each)));
    }

    [Theory]
    [InlineData("../tmp/photos")]
    [InlineData("../tmp/photos/a.png ../tmp/photos/tmp/b.png")]
    public void A_folder_above_the_input_excludes_nothing(string inputs)
    {
        Save("tmp/photos/a.png");
        Save("tmp/photos/tmp/b.png");
        Directory.CreateDirectory(folder["elsewhere"]);

        var outcome = Predict($"{inputs} --exclude tmp --fail-under 100", "elsewhere");

        Assert.Equal(1, outcome.ExitCode);
        Assert.EndsWith("1 checked, 1 left out, 0 unreadable.", LastLine(outcome));
    }

    [Theory]
    [InlineData("", "has changed since the baseline")]
    [InlineData(" --explain", "was 224×224 in the baseline")]
    public void A_photo_that_has_become_too_small_fails_and_an_icon_that_always_was_does_not(string flag, string cause)
    {
        Save("in/photo.png");
        Save("in/icon.png", side: 32);
        Assert.Equal(0, Predict($"in --output old.csv{flag}").ExitCode);
        File.Delete(folder[".old.csv.biqa"]);
        File.Copy(folder["old.csv"], folder["new.csv"]);
        Save("in/photo.png", side: 48);

        var outcome = Predict("in --min-size 100 --baseline old.csv --max-drop 100 --output new.csv --resume");

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains($"photo.png: it is too small: 48×48 is under --min-size 100, and it {cause}", outcome.Errors);
        Assert.Contains("Passed over 1 image with a short side", outcome.Errors);
        Assert.EndsWith("1 checked (0 new), 0 gone, 1 left out, 0 unreadable.", LastLine(outcome));
        Assert.Single(File.ReadLines(folder["new.csv"]), line => line.Contains("photo.png"));
    }

    [Fact]
    public void A_shard_with_only_new_images_passes_and_counts_no_other_image_as_gone()
    {
        Array.ForEach(["in/a.png", "in/b.png", "other/c.png"], name => Save(name));
        folder.Write("old.csv", "path,score,error\nin/a.png,1.125,\nother/c.png,1.125,\n");

        var outcome = Predict("in --shard 2/2 --baseline old.csv --fail-under 1");

        Assert.Equal(0, outcome.ExitCode);
        Assert.EndsWith("1 checked (1 new), 0 gone, 2 left out, 0 unreadable.", LastLine(outcome));
    }

    [Fact]
    public void A_resumed_summary_names_the_faults_of_the_earlier_rows_too()
    {
        Save("a.png");
        folder.Write("scores.csv", "path,score,error\na.png,50,\n");

        var outcome = Predict("a.png --output scores.csv --resume --summary s.md");

        Assert.Equal(0, outcome.ExitCode);
        Assert.Matches(@"\| `a.png` \| [\d.]+ \| small \|", File.ReadAllText(folder["s.md"]));
        Assert.Matches(@"^path,score,error\na.png,[\d.]+,\n$", File.ReadAllText(folder["scores.csv"]));
    }

    [Fact]
    public void A_fault_that_was_retyped_in_a_resumed_file_still_fails()
    {
        Save("a.png");
        folder.Write("scores.csv", "path,score,error,faults,width,height\na.png,50,,Small.,224,224\n");

        Assert.Equal(1, Predict("a.png --output scores.csv --resume --explain --fail-on small").ExitCode);
        Assert.EndsWith(",,small,224,224\n", File.ReadAllText(folder["scores.csv"]));
    }

    private static string LastLine(Outcome outcome) => outcome.Errors.TrimEnd().Split('\n')[^1];

    private void Save(string name, int side = 224) =>
        File.WriteAllBytes(folder[name], ImageWriter.Png(Photo.Crop(0, 0, side, side)));

    private Outcome Predict(string arguments, string inFolder = ".")
    {
        var command = Biqa.Command(["predict", .. arguments.Split(' '), "--model", TinyModel.Path]);
        command.WorkingDirectory = Path.Combine(folder.Root, inFolder);
        return Biqa.Run(command);
    }
}
