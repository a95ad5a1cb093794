using System.Text.Json.Nodes;

namespace HyperIqa.Cli.Tests.Commands;

public sealed class DatasetCommandTests : IDisposable
{
    private const string Koniq = "image_name,MOS,set\n1.jpg,20,training\n2.jpg,30,test\n3.jpg,70,test\n";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_summary_has_the_figures_and_what_is_missing_or_identical()
    {
        folder.Write("koniq/koniq10k_distributions_sets.csv", Koniq);
        folder.Write("koniq/512x384/1.jpg", "same");
        folder.Write("koniq/512x384/2.jpg", "same");

        var outcome = Biqa.Run("dataset", "koniq", "--data-root", folder.Root, "--format", "json");

        Assert.Equal(0, outcome.ExitCode);
        var summary = JsonNode.Parse(outcome.Output)!;
        string[] keys = ["count", "min", "max", "mean", "higher_is_better", "missing_images", "missing", "duplicates"];
        Assert.Equal(
            """3 20 70 40 true 1 ["3.jpg"] [["1.jpg","2.jpg"]]""",
            string.Join(' ', keys.Select(key => summary[key]!.ToJsonString())));
        Assert.Contains("on more than one side: (1.jpg, 2.jpg)", outcome.Errors);
    }

    [Theory]
    [InlineData("shared", "shared")]
    [InlineData("nowhere", "data")]
    public void A_set_is_looked_for_under_BIQA_DATA_and_then_in_the_data_folder(string variable, string expected)
    {
        folder.Write("shared/koniq10k_distributions_sets.csv", Koniq);
        folder.Write("data/koniq10k_distributions_sets.csv", Koniq);
        var command = Biqa.Command("dataset", "koniq", "--format", "json");
        command.WorkingDirectory = folder.Root;
        command.Environment["BIQA_DATA"] = folder[variable];

        var labels = JsonNode.Parse(Biqa.Run(command).Output)!["labels"]!.GetValue<string>();

        Assert.Equal(expected, Path.GetFileName(Path.GetDirectoryName(labels)));
    }

    [Fact]
    public void A_bad_row_stops_the_command_unless_it_is_skipped()
    {
        var table = folder.Write("labels.csv", "path,mos\na.jpg,1\nb.jpg,n/a\n");

        var stopped = Biqa.Run("dataset", table);
        var skipped = Biqa.Run("dataset", table, "--skip-bad-rows", "--format", "json");

        Assert.Equal((2, ""), (stopped.ExitCode, stopped.Output));
        Assert.Equal(
            $"error: {table}, line 3: the score \"n/a\" is not a number. Fix the row, or pass --skip-bad-rows.",
            stopped.Errors.TrimEnd());
        Assert.Equal(1, JsonNode.Parse(skipped.Output)!["skipped_rows"]!.GetValue<int>());
        Assert.Contains("line 3: skipped", skipped.Errors);
    }

    [Fact]
    public void Printed_rows_read_back_as_the_same_set()
    {
        var table = folder.Write("labels.csv", "Foto;Fehler;Ort;n\na, b.jpg;1,5;=See;3\nc.jpg;2;Wald;4\n");
        string[] flags = ["--mos-column", "Fehler", "--group-column", "3", "--lower-is-better"];

        var first = Biqa.Run(["dataset", table, .. flags, "--rows", "--format", "csv"]).Output;
        var second = Biqa.Run("dataset", folder.Write("again.csv", first), "--rows", "--format", "csv").Output;

        Assert.Equal(
            $"path,dmos,group\n\"{folder["a, b.jpg"]}\",1.5,'=See\n{folder["c.jpg"]},2,Wald\n",
            first.ReplaceLineEndings("\n"));
        Assert.Equal(first, second);
    }
}
