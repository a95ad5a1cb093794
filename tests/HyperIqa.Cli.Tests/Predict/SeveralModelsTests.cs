using System.Text.Json.Nodes;
using HyperIqa.Cli.Predict;
using HyperIqa.Data.Images;

namespace HyperIqa.Cli.Tests.Predict;

public sealed class SeveralModelsTests : IDisposable
{
    private static readonly string Coffee = Repository.Sample("coffee.png"), Chelsea = Repository.Sample("chelsea.png");

    private readonly TempFolder folder = new();
    private readonly string niqe;

    public SeveralModelsTests() => niqe = MadeUpNiqe.Write(folder["niqe.mat"]);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_score_does_not_depend_on_the_other_models_even_where_the_decoder_shrinks_a_JPEG()
    {
        var photo = folder["large.jpg"];
        File.WriteAllBytes(photo, ImageWriter.Jpeg(Resampler.Resize(ImageReader.Read(Coffee), 2100, 1400)));
        JsonNode Row(params string[] options) => Biqa.Run(["predict", photo, "--format", "jsonl", .. options]).Json();

        var (fast, alone) = (Row("--fast"), Row("--model", niqe));
        var first = Row("--fast", "--model", "builtin", "--model", niqe);
        var second = Row("--fast", "--model", niqe, "--model", "builtin");

        Assert.Equal([(double)fast["score"]!, (double)alone["score"]!], Scores(first, "score", "score_niqe"));
        Assert.Equal(Scores(first, "score", "score_niqe"), Scores(second, "score_builtin", "score"));
    }

    [Fact]
    public void An_image_that_a_later_model_cannot_use_keeps_its_score()
    {
        var icon = folder["icon.png"];
        File.WriteAllBytes(icon, ImageWriter.Png(ImageReader.Read(Coffee).Crop(0, 0, 64, 64)));

        var outcome = Biqa.Run("predict", icon, "--model", TinyModel.Path, "--model", niqe, "--format", "csv");

        Assert.Equal(0, outcome.ExitCode);
        Assert.Matches(@"^path,score,error,score_niqe\n.*icon\.png,[0-9.]+,,\n$", outcome.Output);
        Assert.Contains("it has no score_niqe: 64×64 is too small for NIQE", outcome.Errors);
    }

    [Theory]
    [InlineData("scores.csv")]
    [InlineData("scores.json")]
    [InlineData("scores.txt")]
    public void Its_file_is_resumed_by_the_same_models_and_is_a_baseline_for_the_first(string name)
    {
        var other = MadeUpNiqe.Write(folder["other.mat"], variance: 1);
        string[] both = ["predict", "--model", niqe, "--model", other, "--output", folder[name], "--resume", Coffee];
        Biqa.Run(both);

        var resumed = Biqa.Run([.. both, Chelsea]);
        var gate = Biqa.Run("predict", Coffee, Chelsea, "--model", niqe, "--baseline", folder[name], "--max-drop", "0");
        MadeUpNiqe.Write(other, variance: 2);
        var changed = Biqa.Run([.. both, Chelsea]);

        Assert.Equal((0, 0, 2), (resumed.ExitCode, gate.ExitCode, changed.ExitCode));
        Assert.Contains("Kept the scores of 1 image ", resumed.Errors);
        Assert.Contains("has score_other by model", changed.Errors);
    }

    [Theory]
    [InlineData("hyperiqa", "--fast", "none of these models has a fast form")]
    [InlineData("hyperiqa", "--model=hyperiqa", "--model hyperiqa is given twice")]
    [InlineData("hyperiqa", "--format=paths", "--format paths has none")]
    [InlineData("hyperiqa", "--model", "--model is \"\"")]
    [InlineData("missing.safetensors", "--explain", "there is no such file")]
    public void What_cannot_work_is_refused_before_any_row(string second, string option, string cause)
    {
        var outcome = Biqa.Run("predict", Coffee, "--model", niqe, "--model", second, option);

        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(cause, outcome.Errors);
    }

    [Fact]
    public void Columns_are_named_after_the_models_and_never_alike() => Assert.Equal(
        ["score_niqe", "score_my_set", "score_a_b", "score_ab_2", "score_model", "score_niqe_2"],
        OtherModels.ColumnsOf(["niqe", "runs/My set/model.safetensors", "=a,b.pth", "ab", "+.pth", "x/niqe.mat"]));

    private static double[] Scores(JsonNode row, params string[] keys) => [.. keys.Select(key => (double)row[key]!)];
}
