using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace HyperIqa.Cli.Tests.Eval;

/// <summary>Recipes, models and tables of predictions on the same splits.</summary>
public sealed class SplitTableTests : IDisposable
{
    private readonly TempFolder folder = new();

    public SplitTableTests()
    {
        Rated.Photos(folder, 30);
        folder.Write("ratings.csv", Rated.Table("path,mos", 30, at => $"{at}.jpg,{at + 1}"));
        folder.Write("a&b.csv", Rated.Table("path,score", 30, at => $"{at}.jpg,{at}"));
        folder.Write("part.csv", Rated.Table("path,score", 29, at => $"{at}.jpg,{at + (at * 7 % 11)}"));
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Each_row_is_on_the_same_splits_and_a_model_that_saw_them_is_in_no_test()
    {
        Assert.Equal(0, Run("train", "--recipe", "brisque/quick", "--out", "seen").ExitCode);
        string[] command =
        [
            "eval", "--splits", "3", "--model", "seen", "--predictions", "a&b.csv", "--model", "brisque",
            "--out", "table", "--plot", "plot.svg",
        ];

        var (first, again) = (Run(command), Run(command));
        var alone = Run("eval", "--splits", "3", "--recipe", "brisque/quick", "--out", "alone", "--keep-models").Json();

        var rows = first.Json()["results"]!.AsArray();
        Assert.Equal(["seen", "a&b.csv", "brisque/quick"], rows.Select(row => (string)row!["model"]!));
        Assert.Equal([true, false, false], rows.Select(row => (bool)row!["trained_on_images"]!));
        Assert.Equal([null, null, "a&b.csv"], rows.Select(row => (string?)row!["comparison"]?["against"]));
        Assert.True(JsonNode.DeepEquals(alone["splits"], rows[2]!["splits"]));
        Assert.Equal((double)alone["srcc_mean"]! - 1, (double)rows[2]!["comparison"]!["srcc_difference"]!, 1e-12);
        Assert.Equal(first.Output, again.Output);
        Assert.DoesNotContain("split 1:", again.Errors);
        Assert.Equal((1, 3), (Models("table"), Models("alone")));
        Assert.Contains("a&b.csv", XDocument.Load(folder["plot.svg"]).Descendants().Select(element => element.Value));
    }

    [Fact]
    public void A_rival_that_left_an_image_out_is_compared_on_the_rest()
    {
        var json = Run("eval", "--splits", "12", "--predictions", "a&b.csv", "--against", "part.csv").Json();

        Assert.Equal(12, (int)json["comparison"]!["pairs"]!);
        Assert.Equal(1, (double)json["comparison"]!["shared_srcc"]!, 1e-12);
    }

    [Fact]
    public void The_test_rows_of_a_table_with_no_split_are_those_that_the_run_held_out()
    {
        var trained = Run("train", "--recipe", "brisque/quick", "--holdout", "0.3", "--out", "run").Json();

        var tested = Run("eval", "--model", "run", "--subset", "test").Json();

        Assert.Equal((9, (double)trained["rmse"]!), ((int)tested["count"]!, (double)tested["rmse"]!));
        Assert.Empty(tested["warnings"]!.AsArray());
    }

    private int Models(string run) =>
        Directory.GetFiles(folder[run], "model.safetensors", SearchOption.AllDirectories).Length;

    private Outcome Run(params string[] arguments)
    {
        var command = Biqa.Command([.. arguments, "--dataset", "ratings.csv", "--threads", "1", "--format", "json"]);
        command.WorkingDirectory = folder.Root;
        command.Environment["BIQA_CACHE"] = folder["cache"];
        return Biqa.Run(command);
    }
}
