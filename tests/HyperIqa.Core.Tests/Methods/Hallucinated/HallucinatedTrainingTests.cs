using System.Text.Json.Nodes;
using HyperIqa.Core.Methods.Hallucinated;
using HyperIqa.Core.Recipes;
using HyperIqa.Core.Tests.Training;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Tests.Methods.Hallucinated;

public sealed class HallucinatedTrainingTests : IDisposable
{
    private static readonly string[] Brief =
    [
        "losses.pretrained=false", "network.layers=1", "network.generator_width=8", "network.discriminator_width=4",
        "images.patch=32", "images.stride=32", "generator.steps=2", "generator.batch=4", "regressor.steps=1",
        "regressor.batch=2", "regressor.patches_per_image=1", "alternating.steps=2", "alternating.batch=2",
        "alternating.patches_per_image=1",
    ];

    private readonly TempFolder folder = new();
    private readonly Dataset synthesised, rated, blind;
    private int runs;

    public HallucinatedTrainingTests()
    {
        synthesised = NoisySet.Write(folder, ["coffee"], 0, 3, 5);
        rated = NoisySet.Rated(synthesised);
        blind = NoisySet.Blind(rated);
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Each_step_of_figure_4_changes_the_network_that_it_should()
    {
        string[] off = ["network.fusion=false", "alternating.adversary=none", "alternating.quality=0"];
        var baseline = Train(blind, "network.reference=none");
        ModelFile[] steps =
        [
            Train(rated, off),
            Train(rated, off[..2]),
            Train(rated, off[0], "alternating.adversary=plain"),
            Train(rated, off[0], "alternating.epsilon=100"),
        ];
        var fused = Train(rated);

        Assert.Empty(GeneratorOf(baseline));
        Assert.Equal([3, 6], new[] { baseline, fused }.Select(model => Shape(model, "trunk.conv1")));
        Assert.All(steps.Zip(steps[1..]), pair => Assert.NotEqual(GeneratorOf(pair.First), GeneratorOf(pair.Second)));
        Assert.Equal([64, 128], new[] { steps[0], fused }.Select(model => Shape(model, "head.hidden")));
        Assert.DoesNotContain(fused.Tensors.Keys, name => name.StartsWith("discriminator", StringComparison.Ordinal));
        using var scorer = new Scorer(baseline, TinyModel.Cpu);
        Assert.Empty(scorer.Score(ImageReader.Read(rated.Images[0].Path), map: true).Pictures);
    }

    [Fact]
    public void A_generator_from_a_synthesised_set_cleans_another_photo_and_plugs_into_another_run()
    {
        using var other = new TempFolder();
        var unseen = NoisySet.Write(other, ["chelsea"], 0, 4).Images[1];
        var first = Train(
            blind, $"generator.dataset={folder["set"]}", "generator.steps=120", "generator.rate=6e-3",
            "alternating.generator_rate=0");
        var second = Train(blind, $"generator.model={first.Name}", "generator.steps=0", "alternating.steps=0");

        using var scorer = new Scorer(second, TinyModel.Cpu);
        var figures = scorer.Measure(unseen.Path, unseen.Reference!)!;

        Assert.Equal(GeneratorOf(first), GeneratorOf(second));
        Assert.InRange(figures["psnr_hallucinated"] - figures["psnr_distorted"], 1, 20);
        Assert.Equal(1, figures["share_closer"]);
        Assert.Empty(scorer.Measure(unseen.Reference!, unseen.Reference!)!);
        Assert.Contains(
            "network.generator_width to 8",
            Refusal(rated, $"generator.model={first.Name}", "network.generator_width=4"));
    }

    [Fact]
    public void Patches_join_into_the_whole_picture_at_any_size()
    {
        var identity = Train(
            rated, "generator.steps=0", "alternating.generator_rate=1e-12", "images.stride=23");
        var image = ImageReader.Read(rated.Images[1].Path).Crop(0, 0, 77, 33);
        using var scorer = new Scorer(identity, TinyModel.Cpu);

        var pictures = scorer.Score(image, map: true).Pictures.ToDictionary(each => each.Name, each => each.Image);

        Assert.Equal(image.Pixels, pictures["hallucinated"].Pixels);
        Assert.Equal(new byte[image.Pixels.Length], pictures["discrepancy"].Pixels);
    }

    [Fact]
    public void An_oracle_scores_by_the_true_reference_and_never_without_one()
    {
        var oracle = Train(rated, "network.reference=oracle");
        using var scorer = new Scorer(oracle, TinyModel.Cpu, new ScoringOptions { ScoresRows = true });
        var row = rated.Images[^1];

        Assert.Empty(GeneratorOf(oracle));
        Assert.NotEqual(scorer.Score(row).Score, scorer.Score(row with { Reference = row.Path }).Score, 1e-3);
        Assert.Contains(
            "only beside its reference", Assert.Throws<BiqaException>(() => new Scorer(oracle, TinyModel.Cpu)).Message);
    }

    [Fact]
    public void The_paper_recipe_trains_all_three_networks_in_turn()
    {
        var job = Job(rated, Recipe.Paper, "losses.quality_layer=1", "losses.semantic_layer=1");

        Trainer.Train(job);

        var last = JsonNode.Parse(File.ReadLines(job.Run.Log).Last())!.AsObject();
        Assert.Equal(["loss", "discriminator_loss", "generator_loss"], last.Select(pair => pair.Key).TakeLast(3));
        Assert.DoesNotContain(
            0f, ModelReader.Read(job.Run.Model).Tensors["regressor.trunk.bn1.running_mean"].ToFloats());
    }

    [Fact]
    public void What_cannot_be_learnt_is_refused_with_the_next_step()
    {
        Assert.Contains("generator.dataset=FOLDER", Refusal(blind));
        Assert.Contains("alternating.generator_rate=0", Refusal(blind, $"generator.dataset={folder["set"]}"));
        Assert.Contains("An oracle cannot", Refusal(blind, "network.reference=oracle"));
        Assert.Contains("people's scores", Refusal(synthesised));
        Assert.Contains("has no generator", Refusal(rated, $"generator.model={TinyModel.Path}"));
        Assert.Contains("multiple of 32", Refusal(rated, "images.patch=48"));
        Assert.Contains("no score would be learnt", Refusal(rated, "regressor.steps=0", "alternating.steps=0"));
        Assert.Contains("would never learn", Refusal(rated, "generator.steps=0", "alternating.steps=0"));
    }

    private static float[] GeneratorOf(ModelFile model) =>
    [
        .. model.Tensors.Where(pair => pair.Key.StartsWith(Generator.Prefix, StringComparison.Ordinal))
            .OrderBy(pair => pair.Key, StringComparer.Ordinal).SelectMany(pair => pair.Value.ToFloats()),
    ];

    private static long Shape(ModelFile model, string layer) => model.Tensors[$"regressor.{layer}.weight"].Shape[1];

    private TrainingJob Job(Dataset rows, string recipe, params string[] overrides)
    {
        var job = TestJobs.Tiny(rows, folder[$"run{++runs}"], $"hallucinated/{recipe}", [.. Brief, .. overrides]);
        job.Method.Check(job.Recipe, rows);
        return job;
    }

    private string Refusal(Dataset rows, params string[] overrides) =>
        Assert.Throws<BiqaException>(() => Job(rows, Recipe.Quick, overrides)).Message;

    private ModelFile Train(Dataset rows, params string[] overrides)
    {
        var job = Job(rows, Recipe.Quick, overrides);
        Trainer.Train(job);
        return ModelReader.Read(job.Run.Model);
    }
}
