using HyperIqa.Core.Experiments;
using HyperIqa.Core.Methods.DeepBqa;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Tests.Training;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Tests.Methods.DeepBqa;

public sealed class DeepBqaTrainingTests : IDisposable
{
    private static readonly string[] Tiny =
    [
        "network.widths=8,8,8,8,8,8,8,8", "error.max_steps=2", "error.patch=64", "error.patches=1",
        "sensitivity.max_steps=2", "sensitivity.patch=64", "sensitivity.patches=1",
    ];

    private readonly TempFolder folder = new();
    private readonly Dataset synthesised, rated;

    public DeepBqaTrainingTests()
    {
        synthesised = NoisySet.Write(folder, ["coffee"], 0, 5);
        rated = NoisySet.Rated(synthesised);
    }

    private string ErrorSet => $"error.dataset={folder["set"]}";

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_synthesised_set_alone_gives_a_model_that_finds_damage_and_has_learnt_no_score()
    {
        var job = Job(synthesised, "run", "error.epochs=80", "error.max_steps=0");
        Trainer.Train(job);
        using var scorer = Scorer.Open(job.Run.Model, job.Compute);
        var (clean, noisy) = (rated.Images[0].Path, rated.Images[1].Path);
        var half = ImageReader.Read(clean);
        ImageReader.Read(noisy).Pixels.AsSpan(0, half.Pixels.Length / 2).CopyTo(half.Pixels);
        File.WriteAllBytes(folder["half.png"], ImageWriter.Png(half));

        var scored = scorer.Score(half, map: true);

        Assert.Equal(new ScoreScale(0, 1, HigherIsBetter: false), scorer.Info.Scale);
        Assert.Equal(["error", "perceptual", "reliability"], scored.Pictures.Select(picture => picture.Name));
        var error = scored.Pictures[0].Image;
        Assert.InRange(error.Crop(112, 50, 1, 1).Pixels[0] - error.Crop(112, 170, 1, 1).Pixels[0], 60, 255);
        Assert.InRange(scored.Map!.Scores[0] - scored.Map.Scores[^1], 0.2, 1);
        Assert.InRange(scorer.Measure(folder["half.png"], clean)!["error_map_plcc"], 0.8, 1);
        Assert.Empty(scorer.Measure(clean, clean)!);
        using var crops = Scorer.Open(job.Run.Model, job.Compute, new ScoringOptions { Sampling = Sampling.Grid });
        Assert.Equal(scorer.Score(noisy).Score, crops.Score(noisy).Score, 0.1);
    }

    [Fact]
    public void The_error_stage_can_have_a_set_of_its_own_and_the_second_stage_leaves_its_network_alone()
    {
        var both = Train(NoisySet.Blind(rated), "both", ErrorSet);
        var first = Train(rated, "first", "sensitivity.epochs=0");
        var tuned = Train(rated, "tuned", "sensitivity.error_rate=1e-2");

        Assert.Equal(rated.Images.Average(row => row.Mos), both.Info.Scale.Offset);
        Assert.All(first.Tensors, pair => Assert.Equal(pair.Value.ToFloats(), both.Tensors[pair.Key].ToFloats()));
        Assert.NotEqual(first.Tensors["error.conv1.bias"].ToFloats(), tuned.Tensors["error.conv1.bias"].ToFloats());
    }

    [Fact]
    public void Total_variation_smooths_the_sensitivity_map()
    {
        float Roughness(string weight)
        {
            var model = Train(
                rated, weight, $"sensitivity.total_variation={weight}", "sensitivity.max_steps=15",
                "sensitivity.rate=3e-3");
            using var parameters = new Parameters(TinyModel.Cpu.Device);
            parameters.Load(model.Tensors);
            var network = new Network(DeepBqaArchitecture.Of(model), parameters, TinyModel.Cpu);
            var detail = Detail.Of(ImageReader.Read(rated.Images[1].Path)).unsqueeze(0);
            return Losses.TotalVariation(network.Maps(detail).Sensitivity).item<float>();
        }

        Assert.InRange(Roughness("1000"), 0, Roughness("0") / 2);
    }

    [Fact]
    public void The_paper_recipe_takes_whole_images_of_several_sizes_in_one_batch()
    {
        RatedImage[] rows = [.. rated.Images.Select((row, at) => Cropped(row, 64 + (7 * at), 70))];
        var job = TestJobs.Of(
            rated with { Images = rows }, folder["run"], "deepbqa/paper", "error.epochs=1", "sensitivity.epochs=1");

        Trainer.Train(job);

        var tensors = ModelReader.Read(job.Run.Model).Tensors;
        Assert.Contains(tensors["error.conv1.bias"].ToFloats(), bias => bias != 0);
        Assert.Contains(tensors["sensitivity.conv1.bias"].ToFloats(), bias => bias != 0);
    }

    [Fact]
    public void Rows_that_it_cannot_learn_from_are_refused_without_reading_an_image()
    {
        string Refusal(Dataset rows, params string[] overrides)
        {
            var recipe = MethodTable.LoadRecipe("deepbqa/quick", overrides);
            return Assert.Throws<BiqaException>(() => MethodTable.Of(recipe).Check(recipe, rows)).Message;
        }

        var patchy = rated with { Images = [rated.Images[0], rated.Images[1] with { Reference = null }] };
        var lost = rated with { Images = [rated.Images[1] with { Reference = folder["lost.png"] }] };

        Assert.Contains("has no references", Refusal(NoisySet.Blind(rated)));
        Assert.Contains($"none for {rated.Images[1].Name}", Refusal(patchy));
        Assert.Contains("lost.png", Refusal(lost));
        Assert.Contains("error.dataset is", Refusal(rated, $"error.dataset={folder["nowhere"]}"));
        Assert.Contains("Nothing would be learnt", Refusal(synthesised, ErrorSet));
    }

    [Fact]
    public void A_reference_of_another_size_or_one_that_has_changed_stops_a_run()
    {
        string Refusal(TrainingJob job) => Assert.Throws<BiqaException>(() => Trainer.Train(job)).Message;
        var small = Cropped(rated.Images[1], 100, 100) with { Reference = rated.Images[0].Path };
        var stopped = Job(rated, "stopped");
        TestJobs.StopAt(stopped, "error", step: 1);

        Assert.Contains("100×100", Refusal(Job(rated with { Images = [rated.Images[0], small] }, "sizes")));
        File.Copy(rated.Images[1].Path, rated.Images[0].Path, overwrite: true);
        Assert.Contains("have changed", Refusal(stopped));
    }

    private TrainingJob Job(Dataset rows, string run, params string[] overrides) =>
        TestJobs.Of(rows, folder[run], "deepbqa/quick", [.. Tiny, .. overrides]);

    private ModelFile Train(Dataset rows, string run, params string[] overrides)
    {
        var job = Job(rows, run, overrides);
        Trainer.Train(job);
        return ModelReader.Read(job.Run.Model);
    }

    private RatedImage Cropped(RatedImage row, int width, int height)
    {
        string Write(string path, string name)
        {
            File.WriteAllBytes(folder[name], ImageWriter.Png(ImageReader.Read(path).Crop(0, 0, width, height)));
            return folder[name];
        }

        return row with { Path = Write(row.Path, $"{width}.png"), Reference = Write(row.Reference!, $"{width}r.png") };
    }
}
