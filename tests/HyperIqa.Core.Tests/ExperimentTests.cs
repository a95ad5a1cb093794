using HyperIqa.Core.Tests.Training;

namespace HyperIqa.Core.Tests;

public sealed class ExperimentTests : IDisposable
{
    private static readonly ExperimentOptions Tiny = new()
    {
        Recipe = "deepbqa/quick",
        Settings = FirstReleaseRuns.TinySettings,
        KeepOutliers = true,
        TestRowsOnly = true,
        Precision = Precision.Fp32,
        Threads = 1,
    };

    private readonly TempFolder folder = new();

    public ExperimentTests()
    {
        TestJobs.UseOwnCache();
        FirstReleaseRuns.CopyTo(folder);
    }

    private string Ratings => folder["ratings.csv"];

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_cancelled_training_goes_on_and_its_model_evaluates_as_it_was_tested()
    {
        using var stop = new CancellationTokenSource();
        var stopper = new Heard(progress =>
        {
            if (progress is { Text: "error", Done: 1, Total: 2, Loss: > 0 })
                stop.Cancel();
        });
        Assert.Throws<OperationCanceledException>(
            () => Experiment.Train(Ratings, folder["run"], Tiny, stopper, stop.Token));
        Assert.True(File.Exists(folder["run/checkpoint.safetensors"]));

        var trained = Experiment.Train(Ratings, folder["run"], Tiny);
        var tested = Experiment.Evaluate(folder["run"], Ratings, Tiny);
        var flattered = Experiment.Evaluate(trained.Model!, Ratings, new() { KeepOutliers = true, Threads = 1 });

        Assert.Equal((5, trained.Agreement!.PlccRaw), (tested.Agreement!.Count, tested.Agreement.PlccRaw));
        Assert.Empty(tested.Warnings);
        Assert.Contains("trained on 24 of these 30 images", Assert.Single(flattered.Warnings));
    }

    [Fact]
    public void An_evaluation_over_splits_that_failed_to_start_does_not_block_its_folder()
    {
        var noBackbone = new ExperimentOptions
        {
            Recipe = "finetune",
            Settings = [$"network.backbone={folder["absent.pth"]}"],
            KeepOutliers = true,
        };
        var error = Assert.Throws<BiqaException>(
            () => Experiment.EvaluateSplits(Ratings, folder["run"], 2, noBackbone));

        var result = Experiment.EvaluateSplits(Ratings, folder["run"], 2, Tiny);

        Assert.Contains("no such backbone", error.Message);
        Assert.Equal(2, result.Splits.Count);
        Assert.Equal(result.Splits.Average(split => split.Rmse), result.Agreement!.Rmse, 1e-9);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_ended_run_with_a_damaged_model_is_no_success_and_can_be_mended(bool isCutShort)
    {
        void Train() => Experiment.Train(Ratings, folder["run"], Tiny);
        void Evaluate() => Experiment.EvaluateSplits(Ratings, folder["all"], 1, Tiny);
        var trained = Path.Combine(folder["run"], "model.safetensors");
        var split = Path.Combine(folder["all"], "split-01");
        (Action Run, string Model, string ToDelete)[] cases =
        [
            (Train, trained, trained),
            (Evaluate, Path.Combine(split, "model.safetensors"), split),
        ];
        foreach (var (run, model, toDelete) in cases)
        {
            run();
            var sound = File.ReadAllBytes(model);
            File.WriteAllBytes(model, isCutShort ? sound[..^100] : [.. sound[..^1], (byte)~sound[^1]]);

            var error = Assert.Throws<BiqaException>(run);

            Assert.Contains($"delete {toDelete} and repeat", error.Message);
            if (File.Exists(toDelete))
                File.Delete(toDelete);
            else
                Directory.Delete(toDelete, recursive: true);
            run();
            Assert.Equal(sound, File.ReadAllBytes(model));
        }
    }

    [Fact]
    public void Each_metric_finds_a_mild_copy_closer_than_a_harsh_one()
    {
        var original = folder["images/3.jpg"];

        var mild = FullReferenceMetrics.Compare(original, folder["images/3-40.jpg"]);
        var harsh = FullReferenceMetrics.Compare(
            File.ReadAllBytes(original), File.ReadAllBytes(folder["images/3-5.jpg"]));

        Assert.All(
            Enum.GetValues<FullReferenceMetric>(),
            metric => Assert.Equal(FullReferenceMetrics.HigherIsBetter(metric), mild[metric] > harsh[metric]));
        Assert.Equal([100], FullReferenceMetrics.Compare(original, original, FullReferenceMetric.Psnr).Values);
    }

    private sealed class Heard(Action<ExperimentProgress> hear) : IProgress<ExperimentProgress>
    {
        public void Report(ExperimentProgress value) => hear(value);
    }
}
