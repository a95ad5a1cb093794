using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using HyperIqa.Cli.Predict;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Cli.Tests.Predict;

/// <summary>The real process, with the tiny model.</summary>
public sealed class PredictCommandTests : IDisposable
{
    private static readonly RgbImage Photo = ImageReader.Read(Repository.Sample("chelsea.png"));

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_bad_image_gets_its_own_row_and_no_score_depends_on_the_others_or_the_threads()
    {
        MakeImages("in/a.png", "in/c.png", "in/deep/d.png");
        File.WriteAllBytes(folder["in/e.png"], ImageWriter.Png(Photo.Crop(0, 0, 40, 30)));
        folder.Write("in/b.jpg", "<html>Not found</html>");
        folder.Write("in/notes.txt", "notes");

        var all = Biqa.Run(Predict("in", "in/notes.txt", "--format", "jsonl", "--threads", "2"));
        var rows = Rows(all.Output);
        Assert.Equal(3, all.ExitCode);
        Assert.Equal(["a.png", "b.jpg", "c.png", "d.png", "e.png", "notes.txt"], rows.Select(Name));
        Assert.Equal(["b.jpg", "notes.txt"], rows.Where(row => row["error"] is not null).Select(Name));
        Assert.Contains("e.png: 40×30 is smaller than a patch", all.Errors);

        var two = Biqa.Run(Predict("--from", "-", "--format", "json", "--threads", "1"), "in/c.png\nin/a.png\n");
        var again = JsonNode.Parse(two.Output)!.AsArray();
        Assert.Equal((0, ""), (two.ExitCode, two.Errors));
        Assert.Equal(Score(rows[2]), Score(again[0]), 0.001);
        Assert.Equal(Score(rows[0]), Score(again[1]), 0.001);
        Assert.NotEqual(Score(rows[0]), Score(rows[2]), 0.01);
    }

    [Fact]
    public void A_lone_photo_on_several_threads_is_shrunk_and_scored_as_it_is_among_others()
    {
        File.WriteAllBytes(folder["large.png"], ImageWriter.Png(Photo));
        MakeImages("a.png");

        var alone = Biqa.Run(Predict("large.png", "--size", "230", "--format", "jsonl", "--threads", "3"));
        var among = Biqa.Run(Predict("large.png", "a.png", "--size", "230", "--format", "jsonl", "--threads", "1"));

        Assert.Equal(Score(Rows(among.Output)[0]), Score(Rows(alone.Output)[0]), 0.0);
    }

    [Fact]
    public void The_gate_names_the_failing_images_among_resumed_rows_too_and_the_pictures_are_written()
    {
        MakeImages("=cmd.png", "good.png", "new.png");
        Biqa.Run(Predict("=cmd.png", "good.png", "--output", "scores.csv", "--map", "maps"));

        var outcome = Biqa.Run(Predict(
            "*.png", "gone.png", "--output", "scores.csv", "--resume", "--fail-under", "99", "--junit", "junit.xml",
            "--report", "page.html", "--map", "maps"));

        Assert.Equal((1, ""), (outcome.ExitCode, outcome.Output));
        Assert.Matches("(?s)fail: =cmd.png: the score .* is under 99.*Kept the scores of 2 images", outcome.Errors);
        Assert.Matches(
            @"^path,score,error\n'=cmd.png,[\d.]+,\ngood.png,[\d.]+,\nnew.png,[\d.]+,\ngone.png,,there is no such.*\n$",
            File.ReadAllText(folder["scores.csv"]));
        Assert.Equal(3, XDocument.Load(folder["junit.xml"]).Descendants("failure").Count());
        Assert.Equal(3, File.ReadAllText(folder["page.html"]).Split("data:image/jpeg").Length - 1);
        Assert.Equal(3, Directory.GetFiles(folder["maps"]).Length);
        Assert.Equal(224, ImageReader.Read(folder["maps/new.png.map.jpg"]).Width);
    }

    [Fact]
    public void A_gate_that_a_closed_pipe_cuts_short_does_not_pass()
    {
        // More rows than a pipe holds, so the run cannot end before the pipe is closed.
        File.WriteAllLines(folder["list"], Enumerable.Repeat(new string('a', 200), 1000));
        using var process = Process.Start(Predict("--from", "list", "--fail-under", "1"))!;
        process.StandardOutput.Close();
        process.StandardError.ReadToEnd();
        process.WaitForExit();
        Assert.Equal(130, process.ExitCode);
    }

    [Fact]
    public void Rows_stream_and_a_closed_pipe_ends_the_run_quietly()
    {
        MakeImages("a.png");
        using var process = Process.Start(Predict("--from", "-"))!;
        process.StandardInput.WriteLine("a.png");
        Assert.Equal("   score  path", process.StandardOutput.ReadLine());
        Assert.Matches(@"^ +\d+\.\d{4}  a.png$", process.StandardOutput.ReadLine());

        // Standard input stays open, so only the closed pipe can end the run.
        process.StandardOutput.Close();
        process.StandardInput.WriteLine("a.png");
        Assert.True(process.WaitForExit(TimeSpan.FromMinutes(2)));
        Assert.Equal((0, ""), (process.ExitCode, process.StandardError.ReadToEnd()));
    }

    [Fact]
    public void A_folder_is_sorted_out_without_its_icons_and_with_no_unreadable_file_in_the_list()
    {
        MakeImages("in/a.png", "in/b c.png", "in/d.png", "in/drafts/e.png");
        File.WriteAllBytes(folder["in/icon.png"], ImageWriter.Png(Photo.Crop(0, 0, 300, 16)));
        folder.Write("in/broken.jpg", "broken");
        string[] inputs = ["in", "--exclude", "drafts", "--min-size", "100"];

        var all = Biqa.Run(Predict([.. inputs, "--sort", "worst", "--format", "jsonl"]));
        var rows = Rows(all.Output);
        Assert.Equal("broken.jpg", Name(rows[3]));
        Assert.Equal(rows[..3].Select(Score).Order(), rows[..3].Select(Score));
        Assert.Contains("Passed over 1 image for --exclude", all.Errors);
        Assert.Contains("Passed over 1 image with a short side under 100 pixels", all.Errors);

        var limit = FormattableString.Invariant($"{(Score(rows[1]) + Score(rows[2])) / 2}");
        var failing = Biqa.Run(Predict(
            [.. inputs, "--fail-under", limit, "--only", "failing", "--sort", "best", "--format", "paths", "-0"]));
        Assert.Equal((1, $"{rows[1]["path"]}\0{rows[0]["path"]}\0"), (failing.ExitCode, failing.Output));
        Assert.Matches("error: in.broken.jpg", failing.Errors);
    }

    [Fact]
    public void A_model_that_knows_no_faults_says_so_and_can_still_call_an_image_small()
    {
        MakeImages("a.png");
        File.WriteAllBytes(folder["b.png"], ImageWriter.Png(Resampler.Resize(Photo, 330, 320)));

        var outcome = Biqa.Run(Predict(
            "a.png", "b.png", "--explain", "--fail-on", "small", "--format", "csv", "--size", "230"));
        Assert.Equal(1, outcome.ExitCode);
        Assert.Matches(
            @"^path,score,error,faults,width,height\na.png,[\d.]+,,small,224,224\nb.png,[\d.]+,,,330,320\n$",
            outcome.Output);
        Assert.Contains("knows no faults", outcome.Errors);
        Assert.Contains("fail: a.png: it is small" + Environment.NewLine, outcome.Errors);
        Assert.Contains("moves the scale", outcome.Errors);

        var refused = Biqa.Run(Predict("a.png", "--fail-on", "any"));
        Assert.Equal((2, ""), (refused.ExitCode, refused.Output));
        Assert.Contains("knows no faults", refused.Errors);
    }

    [Fact]
    public void The_faults_of_a_model_that_knows_them_reach_the_rows_the_gate_and_each_report()
    {
        var model = TinyModel.Create();
        model.Info.Architecture["fault_exemplars"] = 1;
        model.Info.Architecture["fault_axes"] = 1;
        var tensors = HyperArchitecture.Of(model).Shapes().ToDictionary(pair => pair.Key, pair =>
            model.Tensors.GetValueOrDefault(pair.Key)
            ?? StoredTensor.FromFloats(new float[StoredTensor.CountOf(pair.Value)], pair.Value));
        // Whatever the image, it is dark, and a little less of low contrast.
        tensors["faults.bias"] = StoredTensor.FromFloats([0, 0.9f, 0, 0.8f, 0, 0, 0, 0], [8]);
        tensors["faults.tolerance"] = StoredTensor.FromFloats([.. Enumerable.Repeat(0.5f, 8)], [8]);
        tensors["faults.floor"] = StoredTensor.FromFloats([-2], [1]);
        (model with { Tensors = tensors }).Write(folder["faults.safetensors"]);
        File.WriteAllBytes(folder["a.png"], ImageWriter.Png(Resampler.Resize(Photo, 520, 512)));
        string[] command = ["predict", folder["a.png"], "--model", folder["faults.safetensors"], "--format", "jsonl"];

        var plain = Rows(Biqa.Run(command).Output)[0];
        var explained = Biqa.Run(
        [
            .. command, "--explain", "--fail-on", "blurry,low-contrast", "--junit", folder["junit.xml"],
            "--summary", folder["summary.md"], "--report", folder["page.html"], "--map", folder["maps"],
        ]);

        Assert.Equal(["path", "score"], plain.AsObject().Select(pair => pair.Key));
        Assert.Equal(Score(plain), Score(Rows(explained.Output)[0]), 0.001);
        Assert.Contains("\"faults\":[\"dark\",\"low-contrast\"],\"width\":520,\"height\":512,", explained.Output);
        Assert.Equal(1, explained.ExitCode);
        Assert.Contains("a.png: it is low-contrast. Faults: dark, low-contrast", explained.Errors);
        Assert.Contains("Faults: dark, low-contrast", File.ReadAllText(folder["junit.xml"]));
        Assert.Contains("| dark, low-contrast |", File.ReadAllText(folder["summary.md"]));
        Assert.Contains("data-tags=\"dark low-contrast failing\"", File.ReadAllText(folder["page.html"]));
        Assert.Equal(256, ImageReader.Read(folder["maps/a.png.map.jpg"]).Height);
    }

    [Fact]
    public void No_image_is_fine_on_request()
    {
        var none = Biqa.Run(Predict("--from", "-", "*.jpg", "--allow-empty", "--fail-under", "40", "--format", "json"));
        Assert.Equal((0, "[\n]\n"), (none.ExitCode, none.Output));
    }

    [Theory]
    [InlineData("a.png --fail-undr 50", "--fail-undr is neither an option nor a file")]
    [InlineData("a.png --fail-under NaN", "Use a number")]
    [InlineData("a.png --size 10", "from 224")]
    [InlineData("a.png --resume", "Name it with --output")]
    [InlineData("--report a.png b.png", "would write over the image a.png")]
    [InlineData("--from list --output list", "an input or another output")]
    [InlineData("~/empty --fail-under 50", "there are no images in")]
    [InlineData("a.png --fail-on blury", "Use any, or some of blurry,dark")]
    [InlineData("a.png --max-drop 5", "Name their file with --baseline")]
    [InlineData("a.png --baseline old.csv", "--baseline needs a gate")]
    [InlineData("a.png --max-drop 5 --baseline old.csv --output old.csv", "an input or another output")]
    [InlineData("a.png --only failing", "--only needs a gate")]
    [InlineData("a.png --fail-under 5 --only failing --output a.csv --resume", "--only leaves some out")]
    [InlineData("a.png --fail-under 100%", "a share such as 10%")]
    [InlineData("a.png --duplicates --format paths", "pass --fail-on duplicate")]
    [InlineData("a.png --output a.parquet --format csv", "cannot write a .parquet file")]
    [InlineData("a.png --junit a.json", "Use --junit a.xml")]
    [InlineData("a.png -0", "Add --format paths")]
    [InlineData("a.png --output a.xlsx", "Use --output a.csv")]
    [InlineData("--summary a.png b.png", "would write over the image a.png")]
    [InlineData("~/raws", "only camera raw files")]
    public void A_slip_is_refused_before_anything_is_scored(string arguments, string cause)
    {
        Directory.CreateDirectory(folder["empty"]);
        folder.Write("raws/a.cr2", "raw");
        var words = arguments.Split(' ').Select(word => word.Replace("~", folder.Root));
        var parsed = new PredictCommand().Parse([.. words]);
        var bare = new InvocationConfiguration { EnableDefaultExceptionHandler = false };
        var message = parsed.Errors.Count > 0
            ? parsed.Errors[0].Message
            : Assert.Throws<BiqaException>(() => parsed.Invoke(bare)).Message;
        Assert.Contains(cause, message);
    }

    private static List<JsonNode> Rows(string lines) =>
        [.. lines.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)!)];

    private static string Name(JsonNode row) => Path.GetFileName((string)row["path"]!);

    private static double Score(JsonNode? row) => (double)row!["score"]!;

    private void MakeImages(params string[] names)
    {
        foreach (var (index, name) in names.Index())
            File.WriteAllBytes(folder[name], ImageWriter.Png(Photo.Crop(index * 40, 0, 224, 224)));
    }

    private ProcessStartInfo Predict(params string[] arguments)
    {
        var command = Biqa.Command(["predict", .. arguments, "--model", TinyModel.Path, "--precision", "fp32"]);
        command.WorkingDirectory = folder.Root;
        return command;
    }
}
