using System.Text.Json.Nodes;
using HyperIqa.Cli.Commands;
using HyperIqa.Data.Images;

namespace HyperIqa.Cli.Tests.Commands;

public sealed class GmadCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Two_tables_give_the_pairs_worked_out_by_hand_and_a_page_that_shows_them()
    {
        // Alike to the first are a, b and d, e. Alike to the second, where lower is better, are only c and e.
        var first = folder.Write(
            "first.csv", "path,score\na.png,10\nb.png,11\nc.png,18\n<d>.png,50\ne.png,51\nf.png,58\n");
        var second = folder.Write(
            "second.tsv", "file\tniqe\nf.png\t4\ne.png\t2\n<d>.png\t6\nc.png\t2.1\nb.png\t9\na.png\t7\n");
        foreach (var name in new[] { "a.png", "b.png", "c.png", "e.png" })
            File.WriteAllBytes(folder[name], ImageWriter.Png(new RgbImage(2, 2, new byte[12])));

        var outcome = Biqa.Run(
            "gmad", first, second, "--second-lower-is-better", "--levels", "2", "--format", "json",
            "--report", folder["pairs.html"]);

        Assert.Equal(0, outcome.ExitCode);
        Assert.Equal(
            [
                (first, "2 e.png c.png 51 18 2 2.1"),
                (second, "1 a.png b.png 7 9 10 11"),
                (second, "2 e.png <d>.png 2 6 51 50"),
            ],
            JsonNode.Parse(outcome.Output)!.AsArray().Select(row =>
                ($"{row!["attacker"]}", string.Join(' ', row.AsObject().Skip(2).Select(cell => cell.Value)))));
        Assert.Contains("no pair in 1 level", outcome.Errors);
        Assert.Contains("cannot show", outcome.Errors);
        var page = File.ReadAllText(folder["pairs.html"]);
        Assert.Equal(
            ["e.png", "c.png", "a.png", "b.png", "e.png"],
            page.Split("<img src=\"data:image/jpeg;base64,").Skip(1).Select(rest => rest.Split('"')[2]));
        Assert.Contains("&lt;d&gt;.png", page);
        Assert.DoesNotContain("<d>", page);
    }

    [Fact]
    public void A_model_meets_a_table_on_the_images_that_both_can_score()
    {
        var photo = ImageReader.Read(Repository.Sample("chelsea.png"));
        File.WriteAllBytes(folder["pool/left.png"], ImageWriter.Png(photo.Crop(0, 0, 224, 224)));
        File.WriteAllBytes(folder["pool/right.png"], ImageWriter.Png(photo.Crop(200, 0, 224, 224)));
        folder.Write("pool/broken.png", "no image");
        folder.Write("pool/unlisted.png", "never opened");
        var table = folder.Write("tool.csv", "path,score\nleft.png,1\nright.png,2\nbroken.png,3\n");

        var outcome = Biqa.Run("gmad", TinyModel.Path, table, folder["pool"], "--tolerance", "3", "--format", "json");

        Assert.Equal(3, outcome.ExitCode);
        Assert.Contains("no score for 1 of 4 images", outcome.Errors);
        Assert.Contains("broken.png", outcome.Errors);
        var (byModel, byTable) = (JsonNode.Parse(outcome.Output)![0]!, JsonNode.Parse(outcome.Output)![1]!);
        Assert.True((double)byModel["attacker_better"]! > (double)byModel["attacker_worse"]!);
        Assert.EndsWith("pool/right.png", (string)byTable["better"]!);
    }

    [Theory]
    [InlineData("path,x,y\na.png,1,2\nb.png,2,1\n", "--levels=1", "--first-column")]
    [InlineData("path,score\na.png,1\nb.png,1\n", "--levels=1", "the same score")]
    [InlineData("path,score\na.png,1\nb.png,2\n", "--levels=2", "4 images are needed")]
    [InlineData("path,score\na.png,1\nb.png,2\n", "--tolerance=-1", "from 0 to 10")]
    [InlineData("path,score\na.png,1\nb.png,2\n", "--report=scores.csv", "must end in .html")]
    public void Tables_that_cannot_compete_are_refused_with_the_cause(string text, string flag, string cause)
    {
        var table = folder.Write("scores.csv", text);
        Assert.Contains(cause, Refusal.Of(new GmadCommand(), table, table, flag));
    }
}
