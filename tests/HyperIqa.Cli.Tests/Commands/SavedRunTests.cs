using HyperIqa.Core.Experiments;

namespace HyperIqa.Cli.Tests.Commands;

/// <summary>Runs that biqa 0.1 saved go on as they began, with their outlier and their leak.</summary>
public sealed class SavedRunTests : IDisposable
{
    private readonly TempFolder folder = new();

    public SavedRunTests() => FirstReleaseRuns.CopyTo(folder);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_stopped_run_ends_as_it_did_in_the_release_that_started_it()
    {
        var outcome = Run("train", "--resume", "--out", "stopped");

        Assert.Equal(5, (int)outcome.Json()["count"]!);
        Assert.Contains("Training on 25 images", outcome.Errors);
        Assert.EndsWith("biqa predict --model stopped photos/", outcome.Errors.TrimEnd());
        Assert.All(
            TestFiles.Read(folder["finished"]).Images.Zip(TestFiles.Read(folder["stopped"]).Images),
            pair => Assert.Equal(pair.First.Score, pair.Second.Score, 0.05));
    }

    [Fact]
    public void A_finished_run_is_tested_again_once_a_test_row_is_corrected()
    {
        Assert.Equal(11.6362, TestFiles.ReadResult(folder["finished"])!.All.Agreement.Rmse, 1e-3);

        FirstReleaseRuns.Edit(folder["ratings.csv"], "9-40.jpg,49", "9-40.jpg,12");

        Assert.NotEqual(11.6362, (double)Run("train", "--resume", "--out", "finished").Json()["rmse"]!, 0.01);
        Assert.Equal(12, TestFiles.Read(folder["finished"]).Images[^1].Mos);
    }

    [Fact]
    public void An_evaluation_keeps_its_split_gains_another_and_is_set_against_a_runs_model()
    {
        var outcome = Run("eval", "--splits", "2", "--out", "splits", "--against", "finished");

        var json = outcome.Json();
        Assert.Equal(-0.7143, (double)json["splits"]![0]!["srcc"]!, 1e-4);
        Assert.DoesNotContain("split 1:", outcome.Errors);
        Assert.Equal(
            json["splits"]!.AsArray().Average(split => (double)split!["plcc"]!), (double)json["plcc_mean"]!, 1e-12);
        Assert.Equal(2, (int)json["comparison"]!["pairs"]!);
    }

    private Outcome Run(params string[] arguments)
    {
        var command = Biqa.Command([.. arguments, "--format", "json", "--threads", "1", "--precision", "fp32"]);
        command.WorkingDirectory = folder.Root;
        command.Environment["BIQA_CACHE"] = folder["cache"];
        return Biqa.Run(command);
    }
}
