using System.Globalization;
using HyperIqa.Core.Experiments;

namespace HyperIqa.Cli.Tests.Commands;

/// <summary>Runs and a score file as biqa 0.3 saved them.</summary>
public sealed class Format3Tests : IDisposable
{
    private readonly TempFolder folder = new();

    public Format3Tests()
    {
        foreach (var file in Directory.GetFiles(Repository.Fixture("format-1/runs/images")))
            File.Copy(file, folder[$"images/{Path.GetFileName(file)}"]);
        var fixtures = Repository.Fixture("format-3");
        foreach (var file in Directory.GetFiles(fixtures, "*", SearchOption.AllDirectories))
        {
            var name = Path.GetRelativePath(fixtures, file);
            if (Path.GetExtension(name) is ".json" or ".toml")
                folder.Write(name, File.ReadAllText(file).Replace("/tmp/runs-0.3", folder.Root.Replace('\\', '/')));
            else
                File.Copy(file, folder[name == "scores.csv.biqa" ? $".{name}" : name]);
        }
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_finished_run_is_taken_up_and_gives_its_figures() =>
        Assert.Equal(9.9761, (double)Resume("finished").Json()["rmse"]!, 1e-4);

    [Fact]
    public void A_stopped_run_ends_as_it_would_have()
    {
        var expected = File.ReadLines(folder["stopped-predictions.csv"]).Skip(1)
            .Select(line => double.Parse(line.Split(',')[1], CultureInfo.InvariantCulture));

        Resume("stopped").Json();

        var scores = TestFiles.Read(folder["stopped"]).Images.Select(image => image.Score);
        Assert.Equal(expected, scores, (left, right) => Math.Abs(left - right) < 0.05);
    }

    [Fact]
    public void A_run_that_adapted_a_HyperIQA_model_keeps_its_own_and_is_told_how_to_make_another()
    {
        var unfinished = Run("train", "--dataset", "own.csv", "--start-from", SavedModel.Unpack(folder, "hyperiqa", 3));
        var model = File.ReadAllBytes(folder["hyperiqa.safetensors"]);
        File.WriteAllBytes(folder["hyperiqa/model.safetensors"], model);

        var finished = Resume("hyperiqa");

        Assert.Equal((2, 0), (unfinished.ExitCode, finished.ExitCode));
        Assert.Contains("Pass --start-from builtin", unfinished.Errors);
        Assert.Contains("is read as kernel/quick", finished.Errors);
        Assert.Equal(model, File.ReadAllBytes(folder["hyperiqa/model.safetensors"]));
    }

    [Fact]
    public void A_score_file_is_a_baseline()
    {
        foreach (var sample in new[] { "chelsea.png", "clock.png" })
            File.Copy(Repository.Sample(sample), folder[sample]);
        string[] gate = ["predict", "chelsea.png", "clock.png", "--model", "finished", "--fail-under", "40"];

        Assert.Equal((1, 0), (Run(gate).ExitCode, Run([.. gate, "--baseline", "scores.csv"]).ExitCode));
    }

    private Outcome Resume(string run) => Run("train", "--resume", "--out", run, "--format", "json", "--threads", "1");

    private Outcome Run(params string[] arguments)
    {
        var command = Biqa.Command(arguments);
        command.WorkingDirectory = folder.Root;
        command.Environment["BIQA_CACHE"] = folder["cache"];
        return Biqa.Run(command);
    }
}
