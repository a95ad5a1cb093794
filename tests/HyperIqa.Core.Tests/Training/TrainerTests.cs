using System.Text.Json.Nodes;
using HyperIqa.Core.Recipes;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Evaluation;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Tests.Training;

public sealed class TrainerTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    private static double[] Scores(TrainingJob job, bool reuseFeatures = true)
    {
        using var scorer = Scorer.Open(
            job.Run.Model, job.Compute, new ScoringOptions { ReuseFeatures = reuseFeatures });
        return [.. job.Dataset.Images.Select(image => scorer.Score(image.Path).Score)];
    }

    private TrainingJob Train(Dataset dataset, string name, params string[] overrides)
    {
        var job = TestJobs.Tiny(dataset, folder[name], Recipe.Quick, overrides);
        Trainer.Train(job);
        return job;
    }

    [Fact]
    public void Any_scale_and_direction_give_the_same_model_on_that_scale()
    {
        var plain = BlurredSet.Write(folder, levels: 4);
        var turned = new Dataset(
            "turned", [.. plain.Images.Select(image => image with { Mos = 5000 - (30 * image.Mos) })], false);

        var job = Train(plain, "plain", "windows.steps=3");
        var (scores, others) = (Scores(job), Scores(Train(turned, "turned", "windows.steps=3")));

        Assert.InRange(Correlation.Spearman(scores, [.. plain.Images.Select(image => image.Mos)]), 0.9, 1);
        Assert.All(scores.Zip(others), pair => Assert.Equal(5000 - (30 * pair.First), pair.Second, 0.1));
        Assert.All(scores.Zip(Scores(job, reuseFeatures: false)), pair => Assert.Equal(pair.First, pair.Second, 0.01));
    }

    [Theory]
    [InlineData("network.hyper=true")]
    [InlineData("network.hyper=false")]
    public void Gradient_steps_alone_bring_the_loss_down(string setting)
    {
        var job = Train(
            BlurredSet.Write(folder, levels: 3), "run", setting, "windows.ridge=0", "windows.steps=40",
            "windows.distortion_rate=1e-4");

        var losses = File.ReadLines(job.Run.Log).Select(line => (double)JsonNode.Parse(line)!["loss"]!).ToList();
        Assert.Equal(40, losses.Count);
        Assert.InRange(losses[^1], 0, losses[0] / 3);
    }

    [Fact]
    public void The_paper_recipe_trains_the_backbone_and_its_statistics_and_scores_by_crops()
    {
        var job = TestJobs.Tiny(
            BlurredSet.Write(folder, levels: 2), folder["run"], Recipe.Paper, "crops.epochs=1",
            "crops.patches_per_image=1");

        Trainer.Train(job);

        var model = ModelReader.Read(job.Run.Model);
        Assert.Equal(Sampling.Crops, model.Info.Preprocessing.Sampling);
        Assert.DoesNotContain(0f, model.Tensors["res.bn1.running_mean"].ToFloats());
        Assert.Contains(model.Tensors["res.bn1.bias"].ToFloats(), bias => bias != 0);
    }

    [Fact]
    public void A_loss_that_is_not_finite_stops_the_run_and_keeps_the_last_good_checkpoint()
    {
        var job = TestJobs.Tiny(
            BlurredSet.Write(folder, levels: 2), folder["run"], Recipe.Quick,
            "windows.steps=20", "windows.hyper_rate=1e20", "checkpoint_seconds=0");

        var error = Assert.Throws<BiqaException>(() => Trainer.Train(job));

        Assert.Contains("not finite", error.Message);
        Assert.False(File.Exists(job.Run.Model));
        Assert.All(
            Safetensors.Read(job.Run.Checkpoint).Tensors.Values,
            tensor => Assert.True(tensor.ToFloats().All(float.IsFinite)));
    }

    [Fact]
    public void A_run_goes_on_only_with_its_own_recipe_seed_and_rows()
    {
        var dataset = BlurredSet.Write(folder, levels: 2);
        var job = TestJobs.Tiny(dataset, folder["run"]);
        string Refusal(TrainingJob other) => Assert.Throws<BiqaException>(() => Trainer.Train(other)).Message;

        using (job.Run.Claim(job))
            Assert.Contains("another process", Refusal(job));

        Assert.Contains(
            "windows.batch = 16", Refusal(TestJobs.Tiny(dataset, folder["run"], Recipe.Quick, "windows.batch=2")));
        Assert.Contains("the seed 0", Refusal(job with { Seed = 1 }));
        Assert.Contains(
            "other training rows",
            Refusal(job with { Dataset = dataset with { Images = [.. dataset.Images.Skip(1)] } }));
    }

    [Fact]
    public void A_bad_image_or_equal_scores_stop_a_run_before_its_first_step()
    {
        var dataset = BlurredSet.Write(folder, levels: 2);
        var equal = dataset with { Images = [.. dataset.Images.Select(image => image with { Mos = 3 })] };
        Assert.Contains("different scores", Assert.Throws<BiqaException>(() => Train(equal, "equal")).Message);

        File.WriteAllText(dataset.Images[^1].Path, "not an image");

        Assert.Contains(dataset.Images[^1].Name, Assert.ThrowsAny<BiqaException>(() => Train(dataset, "bad")).Message);
        Assert.False(File.Exists(new RunFolder(folder["bad"]).Checkpoint));
    }
}
