using HyperIqa.Core.Experiments;
using HyperIqa.Core.Methods.OpinionFree;
using HyperIqa.Core.Tests.Training;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Tests.Methods.OpinionFree;

public sealed class OpinionFreeTrainingTests : IDisposable
{
    private const string Quick = "opinion-free/quick", Paper = "opinion-free/paper";

    private readonly TempFolder folder = new();

    private string Photos => $"adaptation.photos={folder["photos"]}";

    public void Dispose() => folder.Dispose();

    private static OpinionFreeSettings Settings(params string[] overrides) =>
        OpinionFreeSettings.Read(MethodTable.LoadRecipe(Quick, overrides));

    private TrainingJob Job(Dataset set, string name, string recipe, params string[] overrides) =>
        TestJobs.Tiny(set, folder[name], recipe, overrides);

    [Fact]
    public void Votes_alone_train_a_model_that_ranks_on_a_fixed_scale_with_a_deviation_and_a_map()
    {
        var set = NoisySet.Write(folder, ["chelsea", "coffee"], 0, 3, 5);
        var job = Job(set, "run", Quick, Photos, "ranking.epochs=40");

        Trainer.Train(job);

        var model = ModelReader.Read(job.Run.Model);
        using var scorer = new Scorer(model, job.Compute);
        var scores = "0 3 5".Split(' ')
            .Select(level => scorer.Score(folder[$"set/images/coffee/{level}.png"])).ToList();
        Assert.InRange(scores[0].Score, 60, 100);
        Assert.InRange(scores[1].Score, scores[2].Score + 5, scores[0].Score - 5);
        Assert.InRange(scores[2].Score, 0, 40);
        Assert.All(scores, score => Assert.InRange(score.Deviation!.Value, 0.01, 50));
        Assert.InRange((double)model.Info.Architecture["gmsd_hit"]!, 0.81, 1);
        Assert.Equal(Sampling.Crops, model.Info.Preprocessing.Sampling);
        Assert.Equal(2, (int)model.Info.Architecture["adapted_to"]!);

        var wide = ImageReader.Read(Repository.Sample("coffee.png")).Crop(0, 0, 400, 224);
        using var whole = new Scorer(model, job.Compute, new ScoringOptions { Sampling = Sampling.Windows });
        var mapped = whole.Score(wide, map: true);
        Assert.Equal(whole.Score(wide).Score, mapped.Score, 1e-3);
        Assert.NotEqual(mapped.Map!.Scores[0], mapped.Map.Scores[^1]);
        Assert.Equal(scores[1].Score, whole.Score(folder["set/images/coffee/3.png"]).Score, 1e-3);
        Assert.Contains("ONNX", Assert.Throws<BiqaException>(() => OnnxExport.Write(model, folder["x.onnx"])).Message);
    }

    [Fact]
    public void A_stopped_run_whose_backbone_learns_gives_the_same_bytes_unless_its_photos_have_changed()
    {
        var set = NoisySet.Write(folder, ["coffee"], 0, 5);
        string[] settings =
        [
            Photos, "network.frozen=4", "network.learn_batch_norm=true",
            "ranking.epochs=0", "adaptation.epochs=1", "adaptation.batch=1",
        ];
        var (straight, stopped) = (Job(set, "straight", Quick, settings), Job(set, "stopped", Quick, settings));
        Trainer.Train(straight);

        TestJobs.StopAt(stopped, "adaptation", step: 1);
        File.Copy(Repository.Sample("chelsea.png"), folder["photos/new.png"]);
        Assert.Contains("have changed", Assert.Throws<BiqaException>(() => Trainer.Train(stopped)).Message);
        File.Delete(folder["photos/new.png"]);
        Trainer.Train(stopped);

        Assert.True(File.ReadAllBytes(straight.Run.Model).SequenceEqual(File.ReadAllBytes(stopped.Run.Model)));
    }

    [Fact]
    public void The_paper_recipe_trains_the_whole_backbone_and_scores_at_full_size()
    {
        var job = Job(NoisySet.Write(folder, ["coffee"], 0, 5), "run", Paper, "images.crop=224", "ranking.epochs=1");

        Trainer.Train(job);

        var model = ModelReader.Read(job.Run.Model);
        Assert.Equal(new Preprocessing(Sampling.Windows, ShortSide: null), model.Info.Preprocessing);
        Assert.Equal([256, 512], model.Tensors["quality.fc1.weight"].Shape);
        Assert.DoesNotContain(0f, model.Tensors["backbone.bn1.running_mean"].ToFloats());
        Assert.Contains(model.Tensors["backbone.bn1.bias"].ToFloats(), bias => bias != 0);
    }

    [Fact]
    public void The_paper_recipe_has_the_papers_schedule()
    {
        var settings = OpinionFreeSettings.Read(MethodTable.LoadRecipe(Paper));
        double[] Rates(PairStageSettings stage) =>
        [
            .. Enumerable.Range(0, stage.Epochs).Select(epoch =>
                Math.Round(stage.BackboneRate * stage.Optimisation.RateFactor(epoch, stage.Epochs, 1) * 1e6, 1)),
        ];

        Assert.Equal([100, 100, 100, 33.3, 33.3, 33.3, 11.1, 11.1], Rates(settings.Ranking));
        Assert.Equal([1, 1], Rates(settings.Adaptation));
    }

    [Theory]
    [InlineData("adaptation.consensus=0", "domain")]
    [InlineData("adaptation.domain=0", "consensus domain")]
    [InlineData("adaptation.mixup=0 network.deviation=false", "consensus domain")]
    [InlineData("adaptation.domain=0 adaptation.mixup=0", "consensus")]
    public void With_a_part_switched_off_exactly_the_trained_tensors_get_a_gradient(string switches, string heads)
    {
        var job = Job(NoisySet.Write(folder, ["coffee"], 0, 5), "run", Quick, [Photos, .. switches.Split(' ')]);
        using var training = ((IGradientMethod)job.Method).Start(job);
        using var stage = training.Stages()[1];
        stage.Prepare(resumed: false);
        var names = training.Parameters.Names.Where(name => name.Contains(".fc", StringComparison.Ordinal)).ToList();
        names.ForEach(name => training.Parameters[name].requires_grad = true);

        stage.Loss(0).backward();

        var reached = names.Where(name => training.Parameters[name].grad is not null).ToList();
        Assert.Equal(names.Where(name => stage.Rate(name) > 0), reached);
        Assert.Equal($"{heads} quality", string.Join(' ', reached.Select(name => name.Split('.')[0]).Distinct()));
    }

    [Fact]
    public void Pairs_keep_to_the_training_rows_the_chosen_agents_and_the_largest_mixture()
    {
        var set = NoisySet.Write(folder, ["chelsea", "coffee"], 0, 2, 6);
        var rows = set with { Images = [.. set.Images.Where(row => row.Name.Split('/')[1] == "coffee")] };

        var (paths, pairs) = TrainingPairs.Of(rows, Settings("pairs.agents=gmsd,VSI", "pairs.max_distortions=1"));

        Assert.Equal([folder["set/images/coffee/0.png"], folder["set/images/coffee/2.png"]], paths);
        Assert.Equal(
            ["0 1 11", "1 0 00"], pairs.Select(pair => $"{pair.First} {pair.Second} {string.Concat(pair.Votes)}"));
        Assert.Equal(24, TrainingPairs.Of(set, Settings()).Pairs.Count);
    }

    [Fact]
    public void Rated_images_or_missing_or_broken_photos_stop_a_run_before_its_first_step()
    {
        var set = NoisySet.Write(folder, ["coffee"], 0, 5);
        string Refusal(TrainingJob job) => Assert.ThrowsAny<BiqaException>(() => Trainer.Train(job)).Message;
        folder.Write("photos/broken.jpg", "not an image");

        Assert.Contains("biqa synth", Refusal(Job(set with { Labels = folder["scores.csv"] }, "rated", Quick)));
        Assert.Contains("no images", Refusal(Job(set, "missing", Quick, $"adaptation.photos={folder["nowhere"]}")));
        Assert.Contains("broken.jpg", Refusal(Job(set, "broken", Quick, Photos)));
        Assert.False(File.Exists(new RunFolder(folder["broken"]).Checkpoint));
    }

    [Theory]
    [InlineData("pairs.agents=psnr", "fsimc, srsim")]
    [InlineData("pairs.agents=vsi,vsi", "each once")]
    [InlineData("pairs.agents=", "one or more")]
    [InlineData("pairs.first_rate=0.5", "0.51")]
    [InlineData("images.crop=250", "multiple of 32")]
    [InlineData("ranking.epochs=0", "Nothing would be trained")]
    [InlineData("adaptation.photos=photos network.neck=0", "no feature could adapt")]
    public void Settings_that_cannot_work_are_refused(string overrides, string advice) =>
        Assert.Contains(advice, Assert.Throws<BiqaException>(() => Settings(overrides.Split(' '))).Message);
}
