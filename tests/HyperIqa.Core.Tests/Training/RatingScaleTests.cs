using System.Text.Json.Nodes;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Scoring;

namespace HyperIqa.Core.Tests.Training;

public sealed class RatingScaleTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(0.5, 19, 0, 20)]
    [InlineData(11, 18, 0, 20)]
    [InlineData(2, 30, 0, 31)]
    [InlineData(0.2, 2, 0, 3)]
    [InlineData(4, 88, 0, 100)]
    [InlineData(25, 45, 0, 100)]
    [InlineData(1.1, 2.9, 1, 5)]
    [InlineData(0.2, 7.2, 0, 10)]
    [InlineData(-3, 3, -4, 4)]
    public void Ratings_get_a_scale_that_they_fill(double least, double greatest, double min, double max) =>
        Assert.Equal(new ScoreRange(min, max), RatingScale.Of(new(least, greatest), 1, RatingScale.LatestRule));

    [Theory]
    [InlineData(false, 20)]
    [InlineData(true, 100)]
    public void A_run_keeps_the_rule_of_the_release_that_started_it(bool isOld, double max)
    {
        var rows = BlurredSet.Write(folder, levels: 2);
        rows = rows with { Images = [.. rows.Images.Select(row => row with { Mos = row.Mos > 80 ? 18 : 3 })] };
        var job = TestJobs.Tiny(rows, folder["run"], "quick", "windows.steps=1", "windows.lone_patches=0");
        job.Run.Claim(job).Dispose();
        if (isOld)
            RemoveRule(folder["run/run.json"]);

        Trainer.Train(job);

        Assert.Equal(max, ModelReader.Read(job.Run.Model).Info.Scale.Max);
    }

    [Fact]
    public void A_new_split_keeps_the_rule_of_the_release_that_started_the_evaluation()
    {
        TestJobs.UseOwnCache();
        FirstReleaseRuns.CopyTo(folder);
        var options = new ExperimentOptions
        {
            Recipe = "deepbqa/quick",
            Settings = FirstReleaseRuns.TinySettings,
            KeepOutliers = true,
            Precision = Precision.Fp32,
            Threads = 1,
        };
        int RuleOf(string split) => new RunFolder(folder[$"new/{split}"]).ReadRecord().Identity!.ScaleRule;
        Experiment.EvaluateSplits(folder["ratings.csv"], folder["new"], 1, options);
        RemoveRule(folder["new/evaluation.json"]);

        Experiment.EvaluateSplits(folder["ratings.csv"], folder["new"], 2, options);

        Assert.Equal((RatingScale.LatestRule, RatingScale.FirstRule), (RuleOf("split-01"), RuleOf("split-02")));
    }

    private static void RemoveRule(string record)
    {
        var json = JsonNode.Parse(File.ReadAllText(record))!;
        Assert.True(json["identity"]!.AsObject().Remove("scale_rule"));
        File.WriteAllText(record, json.ToJsonString());
    }
}
