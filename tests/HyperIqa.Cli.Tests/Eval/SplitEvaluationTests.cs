using System.Diagnostics;
using HyperIqa.Core.Experiments;
using HyperIqa.Data.Files;
using HyperIqa.Scoring;

namespace HyperIqa.Cli.Tests.Eval;

/// <summary>Two splits of a tiny recipe, run once by one process, for other ways of running them to equal.</summary>
public sealed class EvaluationAlone : IDisposable
{
    public EvaluationAlone()
    {
        Rated.Photos(Folder, 23);
        Folder.Write("ratings.csv", Rated.Table("path,mos", 23, at => $"{at}.jpg,{at}"));
        Outcome = Biqa.Run(Command("eval", "--splits", "2", "--dataset", "ratings.csv", "--out", "alone"));
    }

    internal TempFolder Folder { get; } = new();

    internal Outcome Outcome { get; }

    public void Dispose() => Folder.Dispose();

    internal ProcessStartInfo Command(params string[] arguments) => Bare(
    [
        .. arguments, "--recipe", "quick", "--set", "network.backbone=resnet18", "--set", "network.pretrained=false",
        "--set", "network.hyper=false", "--set", "images.short_side=224", "--set", "windows.steps=3",
    ]);

    internal ProcessStartInfo Bare(params string[] arguments)
    {
        var command = Biqa.Command([.. arguments, "--format", "json", "--precision", "fp32", "--threads", "1"]);
        command.WorkingDirectory = Folder.Root;
        command.Environment["BIQA_CACHE"] = Folder["cache"];
        return command;
    }
}

public sealed class SplitEvaluationTests(EvaluationAlone alone) : IClassFixture<EvaluationAlone>
{
    private readonly TempFolder folder = alone.Folder;

    [Fact]
    public void Each_split_is_a_run_and_the_figures_are_their_medians()
    {
        var json = alone.Outcome.Json();

        var splits = json["splits"]!.AsArray();
        Assert.Equal([1, 2], splits.Select(split => (int)split!["split"]!));
        Assert.Equal(splits.Average(split => (double)split!["rmse"]!), (double)json["rmse"]!, 1e-12);
        Assert.Equal(alone.Outcome.Output.TrimEnd(), File.ReadAllText(folder["alone/figures.json"]).TrimEnd());
        Assert.NotEqual(Tested("alone/split-01"), Tested("alone/split-02"));
        Assert.Equal(
            File.ReadLines(folder["alone/split-02/split.csv"]).Select(line => line.Split(','))
                .Where(cells => cells[2] == "test").Select(cells => cells[0]),
            Tested("alone/split-02"));
    }

    [Fact]
    public async Task A_process_does_the_free_split_then_waits_for_the_held_one_and_takes_it_over()
    {
        // Split 1 is as a process leaves it that is killed between training and testing.
        foreach (var file in new[] { "run.json", "recipe.toml", "model.safetensors" })
            File.Copy(folder[$"alone/split-01/{file}"], folder[$"shared/split-01/{file}"]);
        using var held = FileLock.TryTake(folder["shared/.locks/split-01"])!;
        using var deadline = new CancellationTokenSource(TimeSpan.FromMinutes(4));
        using var process = Process.Start(
            alone.Command("eval", "--splits", "2", "--dataset", "ratings.csv", "--out", "shared"))!;
        using var kill = deadline.Token.Register(process.Kill);

        while (await process.StandardError.ReadLineAsync() is { } line && !line.Contains("Waiting"))
            Assert.DoesNotContain("split 1", line);
        var ended = (TestFiles.AreIn(folder["shared/split-01"]), TestFiles.AreIn(folder["shared/split-02"]));
        held.Dispose();

        Assert.Equal((false, true), ended);
        Assert.Equal(alone.Outcome.Output, await process.StandardOutput.ReadToEndAsync());
        Assert.Contains("split 1: resuming", await process.StandardError.ReadToEndAsync());
    }

    [Fact]
    public void An_ended_split_is_not_trained_again_and_its_folder_knows_the_rest()
    {
        var outcome = Biqa.Run(alone.Bare("eval", "--split", "2", "--out", "alone"));

        Assert.Equal(alone.Outcome.Json()["splits"]![1]!.ToJsonString(), outcome.Json().ToJsonString());
        Assert.DoesNotContain("split 2:", outcome.Errors);
    }

    [Fact]
    public void An_evaluation_that_is_repeated_without_its_starting_model_names_the_option()
    {
        Directory.CreateDirectory(folder["adapted"]);
        var protocol = new SharedRun(folder["alone"]).ReadProtocol();
        new SharedRun(folder["adapted"]).Join(
            protocol with { Identity = protocol.Identity! with { Files = "with the starting model" } },
            MethodTable.LoadRecipe("kernel/quick", ["start_from=builtin"]),
            CancellationToken.None);

        var without = Biqa.Run(alone.Command("eval", "--splits", "2", "--dataset", "ratings.csv", "--out", "adapted"));
        var with = Biqa.Run(alone.Bare(
            "eval", "--splits", "2", "--dataset", "ratings.csv", "--out", "alone", "--start-from", "builtin"));

        Assert.Equal((2, 2), (without.ExitCode, with.ExitCode));
        Assert.Contains("was started with --start-from builtin.", without.Errors);
        Assert.Contains("was started with no --start-from.", with.Errors);
    }

    [Fact]
    public void Other_MOS_for_the_test_images_change_the_figures_and_not_one_weight()
    {
        var rows = File.ReadLines(folder["alone/split-01/split.csv"])
            .Select(line => line.EndsWith(",test", StringComparison.Ordinal) ? line.Replace(".jpg,", ".jpg,-") : line);
        File.WriteAllLines(folder["turned.csv"], rows);

        var json = Biqa.Run(alone.Command("train", "--dataset", "turned.csv", "--out", "turned")).Json();

        Assert.Equal(-(double)alone.Outcome.Json()["splits"]![0]!["plcc_raw"]!, (double)json["plcc_raw"]!, 1e-12);
        var turned = ModelReader.Read(folder["turned/model.safetensors"]).Tensors;
        Assert.All(
            ModelReader.Read(folder["alone/split-01/model.safetensors"]).Tensors,
            tensor => Assert.True(tensor.Value.Data.Span.SequenceEqual(turned[tensor.Key].Data.Span), tensor.Key));
    }

    [Fact]
    public void The_report_of_splits_has_their_medians_curves_and_images()
    {
        var outcome = Biqa.Run("report", folder["alone"], "--output", folder["report.html"], "--format", "json");

        Assert.Equal((double)alone.Outcome.Json()["srcc"]!, (double)outcome.Json()[0]!["srcc"]!);
        var page = File.ReadAllText(folder["report.html"]);
        Assert.Contains("Training loss in the windows stage, a line for each split.", page);
        Assert.Equal(5, page.Split("<img src=\"data:image/jpeg").Length - 1);
    }

    private string[] Tested(string run) =>
        [.. File.ReadLines(folder[$"{run}/predictions.csv"]).Skip(1).Select(line => line.Split(',')[0])];
}
