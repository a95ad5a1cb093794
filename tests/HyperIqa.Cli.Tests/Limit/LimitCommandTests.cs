using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using HyperIqa.Cli.Limit;
using HyperIqa.Cli.Tests.Predict;
using HyperIqa.Data.Images;

namespace HyperIqa.Cli.Tests.Limit;

public sealed class LimitCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_table_gives_the_limit_with_the_bounds_of_SciPy_in_either_direction(int sign)
    {
        var table = Labels(Enumerable.Range(50, 100), Enumerable.Range(34, 40), sign);
        string[] direction = sign < 0 ? ["--lower-score-is-better"] : [];

        var json = Biqa.Run(["limit", "--dataset", table, "--format", "json", .. direction]).Json();

        (string Key, double Value)[] expected =
        [
            ("limit", sign * 51), ("keep", 100), ("reject", 40), ("catch_rate", 0.425), ("catch_rate_low", 0.2704290),
            ("catch_rate_high", 0.5910994), ("false_rejection_rate", 0.01), ("false_rejection_rate_high", 0.0465598),
            ("auc", 0.928),
        ];
        Assert.All(expected, each => Assert.Equal(each.Value, (double)json[each.Key]!, 1e-6));
        var misjudged = json["misjudged"]!.AsArray().Select(image => (string)image!["path"]!);
        Assert.Equal(["keep50.jpg", .. Enumerable.Range(51, 23).Reverse().Select(at => $"reject{at}.jpg")], misjudged);
        Assert.Equal(sign * 51, (int)json["limits"]!.AsArray().Single(row => (bool)row!["recommended"]!)!["limit"]!);
        Assert.Contains("lets most rejects pass", (string)Assert.Single(json["warnings"]!.AsArray())!);
    }

    [Theory]
    [InlineData(50, 40, 0, "at least 59 keepers, and you have 40. Add 19 more, or pass --max-false-rejections 0.08")]
    [InlineData(0, 70, 15, "better than chance. Add images, or teach a model your labels with biqa train")]
    [InlineData(0, 70, 70, "Check that the two are not swapped")]
    public void It_says_why_it_recommends_nothing(int firstKeeper, int keepers, int firstReject, string reason)
    {
        var table = Labels(Enumerable.Range(firstKeeper, keepers), Enumerable.Range(firstReject, 40));

        var outcome = Biqa.Run("limit", "--dataset", table, "--output", folder["limit.json"]);

        Assert.Equal(0, outcome.ExitCode);
        Assert.Contains(reason, outcome.Errors);
        var json = JsonNode.Parse(File.ReadAllText(folder["limit.json"]))!.AsObject();
        Assert.Null(Assert.Contains("limit", json));
        Assert.Contains(reason, (string)Assert.Single(json["warnings"]!.AsArray())!);
        Assert.NotEmpty(json["limits"]!.AsArray());
    }

    [Fact]
    public void Predict_fails_just_the_images_that_the_limit_was_said_to_fail()
    {
        for (var part = 0; part < 6; part++)
        {
            var sharp = QuickScoring.Part(part);
            var blurred = Resampler.Resize(Resampler.Resize(sharp, 18, 12), sharp.Width, sharp.Height);
            File.WriteAllBytes(folder[$"keep/{part}.png"], ImageWriter.Png(sharp));
            File.WriteAllBytes(folder[$"reject/{part}.png"], ImageWriter.Png(blurred));
        }
        folder.Write("reject/broken.jpg", "no image");
        string[] sides = [folder["keep"], folder["reject"], "--fast"];

        var outcome = Biqa.Run(["limit", .. sides, "--max-false-rejections", "0.6", "--report", folder["limit.html"]]);

        Assert.True(outcome.ExitCode == 3, outcome.Errors);
        var said = Regex.Match(
            outcome.Output,
            @"^Use --fail-under ([0-9.]+), with the same --fast\. It catches (\d) of 6 .* rejects 1 of 6");
        Assert.True(said.Success, outcome.Output);
        var failing = Biqa.Run(
            ["predict", .. sides, "--fail-under", said.Groups[1].Value, "--only", "failing", "--format", "paths"]);
        var byFolder = failing.Output.TrimEnd().ReplaceLineEndings("\n").Split('\n')
            .ToLookup(path => path.StartsWith(folder["keep"], StringComparison.Ordinal));
        Assert.Equal(said.Groups[2].Value, $"{byFolder[false].Count()}");
        var page = File.ReadAllText(folder["limit.html"]);
        Assert.Equal(2, Regex.Count(page, "class=\"histogram\""));
        Assert.Matches($"href=\"keep/{Path.GetFileName(Assert.Single(byFolder[true]))}\"[^>]*><img", page);
        Assert.Contains("broken.jpg</code>", page);
    }

    [Fact]
    public void The_images_of_a_table_without_scores_are_found_beside_it_and_scored()
    {
        var rows = BlurredSet.Write(folder, levels: 2).Images.Select(image => $"{image.Name},{image.Mos}\n");
        var table = folder.Write("labels.csv", $"path,grade\n{string.Concat(rows)}gone.png,90\n");

        var outcome = Biqa.Run(
            "limit", "--dataset", table, "--keep-label", "90", "--model", TinyModel.Path, "--format", "json");

        var json = outcome.Json(exitCode: 3);
        Assert.Equal((3, 3), ((int)json["keep"]!, (int)json["reject"]!));
        Assert.Contains("gone.png: there is no such file", outcome.Errors);
    }

    [Fact]
    public void Wrong_inputs_are_refused_before_any_scoring()
    {
        folder.Write("photos/bad/a.jpg", "never read");
        var (photos, table) = (folder["photos"], folder.Write("labels.csv", "path,label\nx.jpg,keep\ny.jpg,reject"));
        string Refuse(params string[] arguments) => Refusal.Of(new LimitCommand(), arguments);

        Assert.Contains("as in 'biqa limit good bad'", Refuse(photos));
        Assert.Contains("as in 'biqa limit good bad'", Refuse(photos, photos, "--dataset", table));
        Assert.Contains("among both the keepers and the rejects", Refuse(photos, folder["photos/bad"]));
        Assert.Contains("no images to take", Refuse(photos, folder["photos/*.png"]));
        Assert.Contains("--keep-label is for the table", Refuse(photos, photos, "--keep-label", "good"));
        Assert.Contains("none of its images is there", Refuse("--dataset", table));
        Assert.NotEmpty(new LimitCommand().Parse([photos, photos, "--max-false-rejections", "5"]).Errors);
    }

    private string Labels(IEnumerable<int> keep, IEnumerable<int> reject, int sign = 1)
    {
        string Rows(string label, IEnumerable<int> scores) =>
            string.Concat(scores.Select(score => $"{label}{score}.jpg,{label},{sign * score}\n"));
        return folder.Write("labels.csv", $"path,label,score\n{Rows("keep", keep)}{Rows("reject", reject)}");
    }
}
