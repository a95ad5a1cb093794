using System.Text.RegularExpressions;
using HyperIqa.Cli.Diff;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Core.FullReference;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.ModelFiles.Downloads;
using static System.FormattableString;

namespace HyperIqa.Cli.Tests.Diff;

public sealed class DiffCommandTests : IDisposable
{
    private static readonly double[] Old = [61.2, 48.9, 75.3, 52.0, 66.4, 39.8];
    private static readonly double[] New = [63.0, 48.1, 79.9, 55.5, 66.4, 44.3];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Two_tables_give_the_figures_of_SciPys_paired_t_test()
    {
        var json = Biqa.Run("diff", Table("old", Old), Table("new", New), "--format", "json").Json();

        (string Key, double Value)[] expected =
        [
            ("pairs", 6), ("old_mean", 57.2666667), ("new_mean", 59.5333333), ("difference", 2.2666667),
            ("difference_low", -0.1590208), ("difference_high", 4.6923542), ("p", 0.0614639), ("wins", 4),
            ("losses", 1), ("ties", 1),
        ];
        Assert.All(expected, each => Assert.Equal(each.Value, (double)json[each.Key]!, 1e-6));
        Assert.Equal("undecided", (string)json["verdict"]!);
        Assert.Equal("new/1.jpg", (string)json["rows"]![0]!["new"]!);
        Assert.Empty(json["unpaired"]!.AsArray().Concat(json["warnings"]!.AsArray()));
    }

    [Fact]
    public void Each_metric_brings_its_own_direction()
    {
        foreach (var metric in Metrics.All)
        {
            var (old, @new) = (Table("old", [1, 2, 3], metric.Name), Table("new", [2, 3.1, 4], metric.Name));

            Assert.Equal(0, Run(old, @new, "--output", folder["diff.json"]));

            var verdict = metric.HigherIsBetter ? "better" : "worse";
            Assert.Contains($"\"verdict\": \"{verdict}\"", File.ReadAllText(folder["diff.json"]));
        }
    }

    [Theory]
    [InlineData("score_niqe")]
    [InlineData("score")]
    public void NIQE_is_known_by_its_heading_or_its_record_to_run_downwards(string heading)
    {
        var (old, @new) = (Table("old", [3, 4, 5], heading), Table("new", [2, 3.1, 4], heading));
        File.WriteAllText(ScoreRecord.Beside(old), $"model {NiqeDownload.File.Sha256[..12]} at native size\n");

        Assert.Equal("better", (string)Biqa.Run("diff", old, @new, "--format", "json").Json()["verdict"]!);
    }

    [Theory]
    [InlineData("BRISQUE", "", 1)]
    [InlineData("BRISQUE", "--higher-score-is-better", 0)]
    [InlineData("musiq_score", "", 0)]
    [InlineData("my_metric", "--lower-score-is-better", 1)]
    [InlineData("my_metric", "--higher-score-is-better", 0)]
    [InlineData("my_metric", "", 2)]
    public void A_column_needs_a_known_name_or_a_flag_for_its_direction(string heading, string flag, int exitCode)
    {
        var (old, @new) = (Table("old", Old, heading), Table("new", [.. Old.Select(score => score + 5)], heading));
        string[] flags = flag == "" ? [] : [flag];

        Assert.Equal(exitCode, Biqa.Run(["diff", old, @new, "--max-drop", "1", .. flags]).ExitCode);
    }

    [Theory]
    [InlineData("--max-mean-drop", "0.16", 0)]
    [InlineData("--max-mean-drop", "0.15", 1)]
    [InlineData("--max-drop", "0.8", 0)]
    [InlineData("--max-drop", "0.79", 1)]
    public void A_gate_passes_only_what_rules_out_a_larger_drop(string gate, string points, int exitCode) =>
        Assert.Equal(exitCode, Run(Table("old", Old), Table("new", New), gate, points, "--output", folder["out.txt"]));

    [Fact]
    public void Files_without_a_partner_or_a_score_are_named_on_both_sides()
    {
        var (old, @new) = (Table("old", Old), Table("new", New));
        File.AppendAllText(old, "old/gone.jpg,50,\nold/broken.jpg,50,\n");
        File.AppendAllText(@new, "new/added.jpg,50,\nnew/broken.jpg,,cut short\n");

        var outcome = Biqa.Run("diff", old, @new, "--format", "json", "--max-mean-drop", "1");

        string[] paths = ["old/gone.jpg", "new/added.jpg", "new/broken.jpg"];
        Assert.Equal(paths, outcome.Json(exitCode: 3)["unpaired"]!.AsArray().Select(file => (string)file!["path"]!));
        Assert.All(paths, path => Assert.Contains($"error: {path}: ", outcome.Errors));
        Assert.Equal(1, Run(old, @new, "--max-drop", "0", "--output", folder["out.txt"]));
        Assert.Equal(3, Run(old, @new, "--exclude", "gone.*", "--exclude", "added.*", "--output", folder["out.txt"]));
        Assert.Equal(0, Run(old, @new, "--exclude", "*e*.jpg", "--output", folder["out.txt"]));
    }

    [Fact]
    public void What_cannot_be_compared_is_refused()
    {
        var (old, psnr) = (Table("old", Old), Table("psnr", Old, "psnr"));
        string Refuse(params string[] arguments) => Refusal.Of(new DiffCommand(), arguments);

        Assert.Contains("at least 5 pairs", Refuse(old, Table("new", New[..4]), "--max-mean-drop", "99"));
        Assert.Contains("pairs with one of", Refuse(old, folder.Write("other.csv", "path,score\nz.jpg,1\n")));
        Assert.Contains("already has another", Refuse(old, folder.Write("2.csv", "path,score\n0.jpg,1\n0.jpg,2\n")));
        Assert.Contains("Choose a column that both have", Refuse(psnr, Table("ssim", New, "ssim")));
        Assert.Contains("with psnr, higher is better", Refuse(psnr, psnr, "--lower-score-is-better"));
        Assert.Contains("against a model's scores", Refuse(psnr, Repository.Sample(""), "--model", TinyModel.Path));
        Assert.Contains("--fast is for images", Refuse(old, old, "--fast"));
        Assert.Contains("an input or another output", Refuse(old, psnr, "--output", old));
        Assert.Contains("cannot write a .xlsx file", Refuse(old, old, "--output", folder["diff.xlsx"]));
        Assert.Contains("no such file", Refuse(old, folder["missing"]));
    }

    [Fact]
    public void A_table_stands_for_a_folder_only_if_the_same_model_made_it()
    {
        var (photos, table) = (WritePhotos("photos", "", image => image), folder["scores.csv"]);
        Assert.Equal(0, Biqa.Run("predict", photos, "--model", TinyModel.Path, "--output", table).ExitCode);

        var json = Biqa.Run("diff", table, photos, "--model", TinyModel.Path, "--format", "json").Json();

        Assert.Equal((3, 3), ((int)json["pairs"]!, (int)json["ties"]!));
        Assert.Contains(
            "cannot be compared",
            Refusal.Of(new DiffCommand(), table, photos, "--model", TinyModel.Path, "--size", "native"));
    }

    [Fact]
    public void The_built_in_model_finds_blurred_copies_worse_and_the_page_shows_them()
    {
        var old = WritePhotos("old", "", image => image);
        var @new = WritePhotos("new", "_blurred", image => Scale(Scale(image, 0.2), 5));

        var outcome = Biqa.Run("diff", old, @new, "--suffix", "_blurred", "--report", folder["diff.html"]);

        Assert.StartsWith($"{@new} is worse than {old}", outcome.Output);
        Assert.DoesNotContain("warning", outcome.Errors);
        var links = Regex.Matches(File.ReadAllText(folder["diff.html"]), "href=\"([^\"]*)\"[^>]*><img src=\"data:")
            .Select(match => match.Groups[1].Value).Chunk(2).ToList();
        Assert.Equal(3, links.Count);
        Assert.All(links, pair => Assert.Equal(pair[0].Replace("old", "new").Replace(".", "_blurred."), pair[1]));
    }

    [Fact]
    public void It_warns_where_the_two_images_of_a_pair_are_scored_at_different_sizes()
    {
        var (photo, small) = (Repository.Sample("astronaut.png"), folder["small.png"]);
        File.WriteAllBytes(small, ImageWriter.Png(Scale(ImageReader.Read(photo), 0.25)));

        var json = Biqa.Run("diff", small, photo, "--format", "json").Json();

        Assert.Contains(json["warnings"]!.AsArray(), text => ((string)text!).Contains("the model sees two sizes"));
        Assert.Equal(("undecided", null), ((string)json["verdict"]!, json["p"]));
    }

    [Fact]
    public void Names_stay_text_in_the_page_and_in_CSV()
    {
        var table = folder.Write("<b>.csv", "path,score\n<i>.jpg,1\n=2+2.jpg,2\n");

        Assert.Equal(0, Run(table, table, "--report", folder["diff.html"], "--output", folder["diff.csv"]));

        var page = File.ReadAllText(folder["diff.html"]);
        Assert.Contains("&lt;i&gt;.jpg", page);
        Assert.DoesNotMatch(@"<i>\.jpg|<b>\.csv", page);
        Assert.Contains("'=2+2.jpg,'=2+2.jpg,2,2,0", File.ReadLines(folder["diff.csv"]));
    }

    private static int Run(params string[] arguments) =>
        new DiffCommand().Parse(arguments).Invoke(new() { EnableDefaultExceptionHandler = false });

    private static RgbImage Scale(RgbImage image, double factor) =>
        Resampler.Resize(image, (int)(factor * image.Width), (int)(factor * image.Height));

    private string WritePhotos(string side, string suffix, Func<RgbImage, RgbImage> change)
    {
        foreach (var name in "astronaut chelsea coffee".Split(' '))
        {
            var photo = ImageReader.Read(Repository.Sample($"{name}.png")).Crop(0, 0, 300, 250);
            File.WriteAllBytes(folder[$"{side}/{name}{suffix}.png"], ImageWriter.Png(change(photo)));
        }
        return folder[side];
    }

    private string Table(string side, double[] scores, string heading = "score")
    {
        var rows = scores.Select((score, at) => Invariant($"{side}/{at}.jpg,{score},\n"));
        return folder.Write($"{side}.csv", $"path,{heading},error\n{string.Concat(rows)}");
    }
}
