using System.Diagnostics;
using System.Text.Json.Nodes;
using HyperIqa.Core.Runtime;
using HyperIqa.Scoring;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Cli.Tests.Commands;

public sealed class TrainCommandTests : IDisposable
{
    /// <summary>Both stages, with layer4 trained, and a checkpoint after every step.</summary>
    private const string TinyRecipe = """
        base = "finetune"
        checkpoint_seconds = 0
        network = { backbone = "resnet18", pretrained = false }
        crops = { epochs = 1, batch = 2, frozen = 4 }
        windows = { steps = 8, batch = 4, averaging = 0.9 }
        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_run_that_is_killed_and_resumed_ends_with_the_same_weights()
    {
        BlurredSet.Write(folder, levels: 2, width: 256);
        string[] start = ["--dataset", "scores.csv", "--recipe", folder.Write("tiny.toml", TinyRecipe), "--seed", "7"];
        Assert.Equal(0, Biqa.Run(Train([.. start, "--out", "alone"])).ExitCode);

        using (var process = StartUntilStage("0", [.. start, "--out", "killed"]))
        {
            process.Kill();
            process.WaitForExit();
        }
        using (var process = StartUntilStage("1", ["--out", "killed", "--resume"]))
        {
            StopPolitely(process);
        }
        Assert.False(File.Exists(folder["killed/model.safetensors"]));
        Assert.Equal(0, Biqa.Run(Train("--out", "killed", "--resume")).ExitCode);

        Assert.True(SameBytes("model.safetensors"));
        Assert.True(SameBytes("checkpoint.safetensors"));
        Assert.Contains("--resume", Refusal([.. start, "--out", "alone"]));
    }

    [Fact]
    public void Several_data_sets_make_one_model_on_the_firsts_scale_and_each_is_tested_on_its_own()
    {
        var rows = BlurredSet.Write(folder, levels: 5).Images;
        // Its scores run the other way, from 1 to 5, and it tests on a photo that the first set would train on.
        folder.Write("tables/other.csv", "path,dmos,split\n" + string.Concat(rows.Select(
            (row, index) => $"{row.Name},{(110 - row.Mos) / 20},{(index < 10 ? "train" : "test")}\n")));
        string[] small =
        [
            "--set", "network.backbone=resnet18", "--set", "network.pretrained=false", "--set", "windows.steps=1",
            "--set", "windows.lone_patches=0", "--recipe", "quick", "--out", "run", "--format", "json",
        ];
        string[] sets = ["--dataset", "scores.csv", "--dataset", "tables/other.csv", "--data-root", "."];

        var outcome = Biqa.Run(Train([.. sets, .. small]));

        Assert.Equal(0, outcome.ExitCode);
        Assert.Contains("left 5 images out of training", outcome.Errors);
        Assert.Contains("left 5 images out of training", File.ReadAllText(folder["run/dataset-2/figures.json"]));
        Assert.True(JsonNode.Parse(outcome.Output)!["dataset_2_srcc"]!.GetValue<double>() > 0.9);
        var info = ModelReader.Read(folder["run/model.safetensors"]).Info;
        Assert.Equal(("scores.csv + other.csv", 20), (info.TrainedOn.Dataset, info.TrainedOn.Images));
        Assert.Equal((100, true, 50), (info.Scale.Max, info.Scale.HigherIsBetter, info.Scale.Offset));
        Assert.Equal(6, File.ReadAllLines(folder["run/dataset-2/predictions.csv"]).Length);
        Assert.Equal(outcome.Output, Biqa.Run(Train("--out", "run", "--resume", "--format", "json")).Output);
        Assert.Contains("once for each of the 2", Refusal([.. sets, "--data-root", ".", "--data-root", "."]));
    }

    [Fact]
    public void A_folder_with_other_files_is_never_written_to()
    {
        folder.Write("mine/recipe.toml", "mine");

        Assert.Contains("neither a run nor an empty folder", Refusal("--out", "mine", "--resume"));
        Assert.Equal([folder["mine/recipe.toml"]], Directory.GetFileSystemEntries(folder["mine"]));
    }

    [Fact]
    public void Asking_for_a_GPU_that_is_not_there_is_an_error() =>
        Assert.Contains("cuda", Refusal("--device", "cuda:99"));

    [Fact]
    public void A_libtorch_that_is_not_there_is_an_error()
    {
        var command = Train();
        command.Environment["BIQA_LIBTORCH"] = folder.Root;

        var outcome = Biqa.Run(command);

        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.StartsWith($"error: BIQA_LIBTORCH is {folder.Root}", outcome.Errors);
    }

    [Fact]
    public void A_libtorch_of_the_users_own_is_the_one_that_computes()
    {
        // Copies, since the loader takes a link to a library for that library.
        foreach (var file in Directory.GetFiles(Path.GetDirectoryName(Libtorch.Load())!))
            File.Copy(file, folder[$"libtorch/lib/{Path.GetFileName(file)}"]);
        var command = Biqa.Command("doctor", "--model", TinyModel.Path, "--threads", "1");
        command.Environment["BIQA_LIBTORCH"] = folder["libtorch"];
        command.Environment["BIQA_CACHE"] = folder["cache"];

        var outcome = Biqa.Run(command);

        Assert.Equal(0, outcome.ExitCode);
        Assert.Contains(folder["libtorch/lib"], outcome.Output);
    }

    private static void StopPolitely(Process process)
    {
        if (OperatingSystem.IsWindows())
        {
            process.Kill();
            process.WaitForExit();
            return;
        }
        Process.Start("sh", ["-c", $"kill -TERM {process.Id}"]).WaitForExit();
        Assert.Contains("--resume", process.StandardError.ReadToEnd());
        process.WaitForExit();
        Assert.Equal(130, process.ExitCode);
    }

    private ProcessStartInfo Train(params string[] arguments)
    {
        var command = Biqa.Command(["train", "--threads", "1", "--precision", "fp32", .. arguments]);
        command.WorkingDirectory = folder.Root;
        command.Environment["BIQA_CACHE"] = folder["cache"];
        return command;
    }

    private string Refusal(params string[] arguments)
    {
        var outcome = Biqa.Run(Train(arguments));
        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        return outcome.Errors.ToLowerInvariant();
    }

    /// <summary>Returns once the run has a checkpoint from the middle of that stage.</summary>
    private Process StartUntilStage(string stage, string[] arguments)
    {
        var process = Process.Start(Train(arguments))!;
        var checkpoint = folder["killed/checkpoint.safetensors"];
        bool Reached() =>
            Safetensors.Read(checkpoint).Metadata is var saved && saved["stage"] == stage && saved["step"] != "0";

        while (!File.Exists(checkpoint) || !Reached())
        {
            if (process.WaitForExit(20))
                Assert.Fail($"It ended first: {process.StandardError.ReadToEnd()}");
        }
        return process;
    }

    private bool SameBytes(string name) =>
        File.ReadAllBytes(folder[$"alone/{name}"]).AsSpan().SequenceEqual(File.ReadAllBytes(folder[$"killed/{name}"]));
}
