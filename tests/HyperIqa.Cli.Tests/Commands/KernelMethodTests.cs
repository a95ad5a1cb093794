using System.Text.Json.Nodes;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Cli.Tests.Commands;

/// <summary>A kernel model on a small random transformer, trained once by the real process.</summary>
public sealed class KernelRun : IDisposable
{
    public KernelRun()
    {
        // It trains on two photos, and tests on the third.
        Rows = BlurredSet.Write(Folder, levels: 5).Images;
        Folder.Write("split.csv", Rated.Table(
            "path,mos,split", Rows.Count, at => $"{Rows[at].Name},{Rows[at].Mos},{(at < 10 ? "train" : "test")}"));

        // A photo that scores mid-scale. Near either end, scores are bent until they are all alike.
        var photo = Resampler.Resize(ImageReader.Read(Rows[2].Path), 336, 336);
        File.WriteAllBytes(Folder["photo.png"], ImageWriter.Png(photo));
        var settings = TinySiglip.Settings(TinySiglip.Write(Folder["siglip.safetensors"]));
        Recipe = ["--recipe", "kernel/quick", .. settings.SelectMany(setting => new[] { "--set", setting })];
        Outcome = Run(["train", "--dataset", "split.csv", "--out", "run", "--format", "json", .. Recipe]);
    }

    internal TempFolder Folder { get; } = new();

    internal IReadOnlyList<RatedImage> Rows { get; }

    internal string[] Recipe { get; }

    internal Outcome Outcome { get; }

    public void Dispose() => Folder.Dispose();

    internal Outcome Run(params string[] arguments)
    {
        var command = Biqa.Command(arguments);
        command.WorkingDirectory = Folder.Root;
        command.Environment["BIQA_CACHE"] = Folder["cache"];
        return Biqa.Run(command);
    }
}

public sealed class KernelMethodTests(KernelRun trained) : IClassFixture<KernelRun>
{
    private readonly TempFolder folder = trained.Folder;

    private string Photo => folder["photo.png"];

    [Fact]
    public void Training_tests_the_model_with_the_scores_that_the_library_gives()
    {
        trained.Outcome.Json();
        using var model = QualityModel.Load(folder["run"]);

        var table = File.ReadAllLines(folder["run/predictions.csv"]).Select(line => line.Split(',')).ToList();

        Assert.Contains("Cross-validation chose the penalty", trained.Outcome.Errors);
        Assert.Equal(trained.Rows.Skip(10).Select(row => row.Name), table.Skip(1).Select(cells => cells[0]));
        Assert.All(table.Skip(1), cells => Assert.Equal(
            model.Score(folder[cells[0]]), (double)JsonNode.Parse(cells[Array.IndexOf(table[0], "score")])!, 1e-3));
    }

    [Fact]
    public void Splits_share_one_transformer_and_its_features_and_can_be_reported()
    {
        Rated.Photos(folder, 23);
        folder.Write("ratings.csv", Rated.Table("path,mos", 23, at => $"{at}.jpg,{at}"));

        var figures = trained.Run(
            ["eval", "--splits", "2", "--dataset", "ratings.csv", "--out", "splits", "--format", "json",
                .. trained.Recipe]).Json();
        var report = trained.Run("report", "splits", "run", "--output", "report.html", "--format", "json").Json();

        Assert.Equal(2, figures["splits"]!.AsArray().Count);
        Assert.InRange((double)figures["srcc"]!, 0.7, 1);

        // The transformer in int8, and the features of each form.
        Assert.Equal(3, Directory.GetDirectories(folder["cache/features"]).Length);
        Assert.Contains(report.AsArray(), row => Math.Abs((double)row!["srcc"]! - (double)figures["srcc"]!) < 1e-3);
        Assert.Contains("<svg", File.ReadAllText(folder["report.html"]));
    }

    [Fact]
    public void A_kernel_model_is_adapted_with_no_recipe_named_and_takes_the_new_scale()
    {
        var rows = trained.Rows.Skip(5).ToList();
        folder.Write("own.csv", Rated.Table("path,dmos", 10, at => $"{rows[at].Name},{(110 - rows[at].Mos) / 20}"));

        trained.Run("train", "--dataset", "own.csv", "--start-from", "run", "--out", "adapted", "--format", "json")
            .Json();

        var info = ModelReader.Read(folder["adapted"]).Info;
        Assert.Equal(("kernel", "own.csv, after split.csv"), (info.Method, info.TrainedOn.Dataset));
        Assert.Equal((5, false), (info.Scale.Max, info.Scale.HigherIsBetter));
        Assert.Equal(15, ImageFingerprints.Split(info.TrainedOn.ImageHashes).Count());
        using var fast = QualityModel.Open(new QualityModelOptions { Path = folder["adapted"], Fast = true });
        Assert.InRange(fast.Score(rows[4].Path) - fast.Score(rows[0].Path), 0.5, 4);
    }

    [Fact]
    public void Two_data_sets_make_one_model_on_the_firsts_scale_which_learns_from_both()
    {
        var rows = trained.Rows;
        folder.Write("first.csv", Rated.Table("path,mos", 10, at => $"{rows[at].Name},{rows[at].Mos}"));
        folder.Write(
            "second.csv", Rated.Table("path,dmos", 5, at => $"{rows[10 + at].Name},{(110 - rows[10 + at].Mos) / 20}"));

        trained.Run(
        [
            "train", "--dataset", "first.csv", "--dataset", "second.csv", "--out", "both", "--format", "json",
            .. trained.Recipe, "--set", "regression.penalty=0.0001", "--set", "regression.spread=2",
        ]).Json();

        var info = ModelReader.Read(folder["both"]).Info;
        Assert.Equal(("first.csv + second.csv", 15), (info.TrainedOn.Dataset, info.TrainedOn.Images));
        using var model = QualityModel.Load(folder["both"]);
        Assert.All(rows.Take(10), row => Assert.Equal(row.Mos, model.Score(row.Path), 10.0));
        Assert.InRange(model.Score(rows[10].Path) - model.Score(rows[14].Path), 40, 100);
    }

    [Fact]
    public void A_map_is_drawn_and_options_that_do_nothing_warn_and_change_no_score()
    {
        var outcome = Predict("--map", "maps", "--sampling", "crops", "--precision", "bf16", "--threads", "3");

        using var model = QualityModel.Load(folder["run"]);
        using var warned =
            QualityModel.Open(new QualityModelOptions { Path = folder["run"], Precision = Precision.Fp32 });
        Assert.Equal(model.Score(Photo), ScoreIn(outcome), 1e-6);
        Assert.Contains("--sampling does nothing", outcome.Errors);
        Assert.Contains($"warning: {Assert.Single(warned.Warnings)}", outcome.Errors);
        Assert.Empty(model.Warnings);
        var map = ImageReader.Read(Assert.Single(Directory.GetFiles(folder["maps"], "*", SearchOption.AllDirectories)));
        Assert.Equal((128, 128), (map.Width, map.Height));
    }

    [Fact]
    public void A_smaller_screen_gives_another_score_and_a_warning()
    {
        var outcome = Predict("--size", "224");

        using var usual = QualityModel.Load(folder["run"]);
        using var sized = QualityModel.Open(new QualityModelOptions { Path = folder["run"], Size = 224 });
        Assert.Equal(sized.Score(Photo), ScoreIn(outcome), 1e-6);
        Assert.NotEqual(usual.Score(Photo), ScoreIn(outcome), 0.01);
        Assert.Contains("moves the scale", outcome.Errors);
    }

    [Fact]
    public void A_photo_that_fits_the_screen_is_judged_at_native_size_anyway()
    {
        var outcome = Predict("--size", "native");

        Assert.Equal(ScoreIn(Predict()), ScoreIn(outcome));
        Assert.DoesNotContain("moves the scale", outcome.Errors);
    }

    [Fact]
    public void The_fast_form_has_scores_of_its_own_which_a_baseline_does_not_mix_with_the_others()
    {
        var fast = Predict("--fast", "--output", "fast.json");
        var mixed = Predict("--baseline", "fast.json", "--max-drop", "1");

        using var full = QualityModel.Load(folder["run"]);
        using var library = QualityModel.Open(new QualityModelOptions { Path = folder["run"], Fast = true });
        var score = ScoreIn(fast with { Output = File.ReadAllText(folder["fast.json"]) });
        Assert.Equal(library.Score(Photo), score, 1e-6);
        Assert.NotEqual(full.Score(Photo), score, 0.01);
        Assert.Equal(2, mixed.ExitCode);
        Assert.Matches("was scored with .*, fast, in int8.*, and this run has .* its own size[,.] ", mixed.Errors);
    }

    [Fact]
    public void A_model_without_a_fast_form_says_so()
    {
        trained.Run(
        [
            "train", "--dataset", "split.csv", "--out", "slow", "--format", "json", .. trained.Recipe,
            "--set", "fast.tokens=0",
        ]).Json();

        var outcome = trained.Run("predict", Photo, "--model", "slow", "--fast");

        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains("no fast form", outcome.Errors);
        var options = new QualityModelOptions { Path = folder["slow"], Fast = true };
        Assert.Contains("no fast form", Assert.Throws<BiqaException>(() => QualityModel.Open(options)).Message);
    }

    [Fact]
    public void Export_writes_the_form_that_is_asked_for()
    {
        var outcome = trained.Run("export", "--model", "run", "--fast", "--output", "fast.onnx");

        OnnxExport.Write(ModelReader.Read(folder["run"]), folder["expected.onnx"], fast: true);
        Assert.Equal(0, outcome.ExitCode);
        Assert.Contains("at their own size", outcome.Errors);
        Assert.Equal(File.ReadAllBytes(folder["expected.onnx"]), File.ReadAllBytes(folder["fast.onnx"]));
    }

    [Fact]
    public void The_model_command_tells_both_forms_and_whose_the_weights_are()
    {
        var facts = trained.Run("model", "run", "--format", "json").Json();

        Assert.Equal("kernel", (string?)facts["method"]);
        Assert.Equal((64, 3), ((int)facts["tokens"]!, (int)facts["blocks"]!));
        Assert.Equal((36, 2), ((int)facts["fast_tokens"]!, (int)facts["fast_blocks"]!));
        Assert.Contains("SigLIP 2", (string?)facts["notice"]);
    }

    private static double ScoreIn(Outcome outcome) => (double)Assert.Single(outcome.Json().AsArray())!["score"]!;

    private Outcome Predict(params string[] options) =>
        trained.Run(["predict", Photo, "--model", "run", "--format", "json", .. options]);
}
