namespace HyperIqa.Cli.Tests.Commands;

/// <summary>A run and a score file as biqa 0.2 saved them.</summary>
public sealed class Format2Tests : IDisposable
{
    private readonly TempFolder folder = new();

    public Format2Tests()
    {
        foreach (var file in Directory.GetFiles(Repository.Fixture("format-1/runs/images")))
            File.Copy(file, folder[$"images/{Path.GetFileName(file)}"]);
        foreach (var file in Directory.GetFiles(Fixture("run")))
        {
            var text = File.ReadAllText(file).Replace("/tmp/runs-0.2", folder.Root.Replace('\\', '/'));
            folder.Write($"run/{Path.GetFileName(file)}", text);
        }
        File.Move(SavedModel.Unpack(folder, "hyperiqa", format: 2), folder["run/model.safetensors"]);
        File.Copy(Fixture("ratings.csv"), folder["ratings.csv"]);
        File.Copy(Fixture("scores.csv"), folder["scores.csv"]);
        File.Copy(Fixture("scores.csv.biqa"), folder[".scores.csv.biqa"]);
        foreach (var sample in new[] { "chelsea.png", "clock.png", "coffee.png" })
            File.Copy(Repository.Sample(sample), folder[sample]);
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_finished_run_is_taken_up_and_gives_its_figures()
    {
        var json = Run("train", "--resume", "--out", "run", "--format", "json").Json();

        Assert.Equal(18.8892, (double)json["rmse"]!, 1e-4);
    }

    [Fact]
    public void A_score_file_is_a_baseline_and_is_resumed()
    {
        string[] predict = ["predict", "chelsea.png", "clock.png", "--model", "run", "--explain"];

        var gate = Run([.. predict, "--baseline", "scores.csv", "--fail-under", "40"]);
        var resumed = Run([.. predict, "coffee.png", "--output", "scores.csv", "--resume"]);

        Assert.Equal((0, 0), (gate.ExitCode, resumed.ExitCode));
        Assert.Contains("Excused 2", gate.Errors);
        Assert.Equal(4, File.ReadAllLines(folder["scores.csv"]).Length);
    }

    private static string Fixture(string name) => Repository.Fixture($"format-2/{name}");

    private Outcome Run(params string[] arguments)
    {
        var command = Biqa.Command(arguments);
        command.WorkingDirectory = folder.Root;
        command.Environment["BIQA_CACHE"] = folder["cache"];
        return Biqa.Run(command);
    }
}
