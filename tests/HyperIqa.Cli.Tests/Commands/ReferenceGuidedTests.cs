using System.Text.Json.Nodes;
using HyperIqa.Cli.Eval;
using HyperIqa.Cli.Train;
using HyperIqa.Core.Experiments;

namespace HyperIqa.Cli.Tests.Commands;

/// <summary>The commands, with a method that learns from references and has pictures and figures of its own.</summary>
public sealed class ReferenceGuidedTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_set_without_references_is_refused_before_any_folder_is_made()
    {
        string[] common = [.. WriteSet(), "--reference-column", "none", "--out", folder["run"]];

        Assert.Contains("has no references", Refusal.Of(new TrainCommand(), common));
        Assert.Contains("has no references", Refusal.Of(new EvalCommand(), [.. common, "--splits", "1"]));
        Assert.False(Path.Exists(folder["run"]));
    }

    [Fact]
    public void Eval_reports_the_methods_own_figures_and_predict_writes_its_pictures()
    {
        var tested = Biqa.Run(
        [
            "eval", .. WriteSet(), "--splits", "2", "--set", "error.max_steps=2", "--set", "sensitivity.max_steps=1",
            "--set", "sensitivity.patches=1", "--out", folder["run"], "--format", "json", "--threads", "1",
        ]);
        File.Copy(folder["1-coffee.png"], folder["photos/a.png"]);
        var model = folder["run/split-01/model.safetensors"];
        string[] predict =
        [
            "predict", folder["photos"], "--model", model, "--threads", "1",
            "--map", folder["photos/maps"], "--output", folder["out.csv"], "--resume",
        ];
        Assert.Equal(0, Biqa.Run(predict).ExitCode);
        File.Delete(folder["photos/maps/a.png.map.jpg"]);
        File.Delete(folder["photos/maps/a.png.map.error.jpg"]);
        Assert.Equal(0, Biqa.Run(predict).ExitCode);

        static double Texture(JsonNode? result) => (double)result!["measures"]!["texture_plcc"]!;
        var json = JsonNode.Parse(tested.Output)!;
        using var scorer = Scorer.Open(model, TinyModel.Cpu);
        var distorted = TestFiles.Read(folder["run/split-01"]).Images.Where(image => image.Name[0] != '0');
        Assert.Equal(
            distorted.Average(image => scorer.Measure(image.Path, folder[$"0{image.Name[1..]}"])!["texture_plcc"]),
            Texture(json["splits"]![0]), 1e-6);
        Assert.Equal(json["splits"]!.AsArray().Average(Texture), Texture(json), 1e-9);
        Assert.Equal(
            ["error.jpg", "jpg", "perceptual.jpg", "reliability.jpg", "sensitivity.jpg"],
            Directory.GetFileSystemEntries(folder["photos/maps"]).Select(path => path.Split("a.png.map.")[^1]).Order());
    }

    private string[] WriteSet()
    {
        var rows = BlurredSet.Write(folder, levels: 6).Images
            .Select(row => $"{row.Name},0{row.Name[1..]},{row.Mos},{row.Name[2..]}\n");
        var table = folder.Write("pairs.csv", "path,reference,mos,group\n" + string.Concat(rows));
        return ["--dataset", table, "--recipe", "deepbqa/quick"];
    }
}
