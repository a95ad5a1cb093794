using System.Text.Json.Nodes;
using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Experiments;
using HyperIqa.Core.Methods.DeepBqa;
using HyperIqa.Core.Methods.Hallucinated;
using HyperIqa.Core.Methods.Hyper;
using HyperIqa.Core.Methods.Kernel;
using HyperIqa.Core.Methods.OpinionFree;
using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Tests.Methods.Kernel;
using HyperIqa.Core.Tests.Runtime;
using HyperIqa.Core.Tests.Training;
using HyperIqa.Core.Training;
using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Tests.Methods;

/// <summary>What shared code counts on from every method in <see cref="MethodTable"/>.</summary>
public sealed class MethodContractTests : IDisposable
{
    private const string SmallBackbone = "network.backbone=resnet18 network.pretrained=false";

    private static readonly Dictionary<string, Entry> Entries = new()
    {
        ["hyperiqa"] = new(
            $"{SmallBackbone} windows.steps=3 windows.lone_patches=0",
            Brief: "crops.epochs=1 crops.patches_per_image=1 crops.batch=1 crops.frozen=4"),
        ["kernel"] = new(
            $"{string.Join(' ', TinySiglip.Settings("{siglip}"))} regression.penalty=0.001",
            Brief: "regression.penalty=0.0"),
        ["opinion-free"] = new(
            $"{SmallBackbone} ranking.epochs=40 images.test_patches=0",
            Brief: "ranking.epochs=2 adaptation.epochs=2 adaptation.photos={photos}",
            NeedsRatings: false),
        ["deepbqa"] = new(
            "network.widths=8,8,8,8,8,8,8,8 error.max_steps=60 error.patch=64 error.patches=1 "
                + "sensitivity.max_steps=10 sensitivity.patch=64 sensitivity.patches=1",
            Brief: "error.max_steps=3 sensitivity.max_steps=3 sensitivity.error_rate=1e-4"),
        ["hallucinated"] = new(
            $"{SmallBackbone} losses.pretrained=false network.layers=1 network.generator_width=4 images.patch=32 "
                + "images.stride=32 generator.steps=5 regressor.steps=40 regressor.batch=6 "
                + "regressor.patches_per_image=1 regressor.backbone_rate=1e-3 alternating.steps=3 alternating.batch=1",
            Brief: "regressor.steps=3"),
        ["brisque"] = new("regression.penalty=0.001", Brief: "regression.penalty=0.0", UsesGpu: false),
    };

    private readonly TempFolder folder = new();

    public static TheoryData<string> Methods => [.. MethodTable.All.Select(method => method.Name)];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Methods))]
    public void It_learns_a_tiny_set_and_its_model_scores_any_size_as_it_did_in_training(string method)
    {
        var job = Job(method, "run", brief: false, ["chelsea", "coffee"], 0, 3, 5);
        job.Method.Check(job.Recipe, job.Dataset);

        Trainer.Train(job);

        var model = ModelReader.Read(job.Run.Model);
        using var scorer = new Scorer(model, job.Compute);
        Assert.Equal(job.Dataset.Images.Count, ImageFingerprints.Split(model.Info.TrainedOn.ImageHashes).Count());
        AssertRanksEachPhotosLevels(scorer, job);
        if (job.Method is IGradientMethod)
            AssertScoresAsInTraining(scorer, job);
        else
            AssertScoresAsFromTheCache(scorer, model, job);
        foreach (var (width, height) in new[] { (1, 1), (67, 31), (227, 301), (1027, 225) })
            AssertScoresAndMaps(scorer, width, height);
        var cut = model with { Tensors = model.Tensors.Skip(1).ToDictionary() };
        Assert.Contains("missing", Assert.Throws<BiqaException>(() => new Scorer(cut, job.Compute)).Message);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_run_that_is_stopped_in_every_stage_ends_with_the_same_bytes(string method)
    {
        var straight = Job(method, "straight", brief: true, ["coffee"], 0, 5);
        var stopped = straight with { Run = new RunFolder(folder["stopped"]) };
        Trainer.Train(straight);

        var stages = straight.Method is IGradientMethod
            ? File.ReadLines(straight.Run.Log).Select(line => (string)JsonNode.Parse(line)!["stage"]!)
            : straight.Method is KernelMethod ? ["quantising", "features", "fast form: features"]
            : ["features"];
        if (straight.Method is KernelMethod)
            DropFromCache(ModelReader.Read(straight.Run.Model));
        foreach (var stage in stages.Distinct())
            TestJobs.StopAt(stopped, stage, step: 1);
        Trainer.Train(stopped);

        Assert.True(File.ReadAllBytes(straight.Run.Model).SequenceEqual(File.ReadAllBytes(stopped.Run.Model)));
    }

    [CudaTheory]
    [MemberData(nameof(Methods))]
    public void On_CUDA_it_learns_and_scores_as_on_the_CPU(string method)
    {
        var cpu = Job(method, "cpu", brief: false, ["chelsea", "coffee"], 0, 3, 5);
        var device = Compute.Start(new ComputeOptions(CudaTheoryAttribute.Device, Precision.Fp32, Threads: 2));

        // A CPU that stands in for the GPU keeps to libtorch, as the GPU would.
        var gpu = cpu with { Run = new RunFolder(folder["gpu"]), Compute = device with { UsesOnnxRuntime = false } };
        Trainer.Train(cpu);
        Trainer.Train(gpu);

        using var expected = Scorer.Open(cpu.Run.Model, cpu.Compute);
        using var scoredThere = Scorer.Open(cpu.Run.Model, device, new ScoringOptions { InLibtorch = true });
        using var trainedThere = Scorer.Open(gpu.Run.Model, cpu.Compute);
        var range = expected.Info.Scale.Max - expected.Info.Scale.Min;
        Assert.Equal(Entries[method].UsesGpu ? device.Device.ToString() : "cpu", scoredThere.Device);
        AssertRanksEachPhotosLevels(trainedThere, gpu);
        Assert.All(cpu.Dataset.Images, row =>
        {
            var score = expected.Score(row.Path).Score;
            Assert.Equal(score, scoredThere.Score(row.Path).Score, range / 200);

            // Each step of training compounds the differences in rounding.
            Assert.Equal(score, trainedThere.Score(row.Path).Score, range / 10);
        });
        AssertScoresAndMaps(scoredThere, 1027, 225);
    }

    private static void AssertRanksEachPhotosLevels(Scorer scorer, TrainingJob job)
    {
        var scale = scorer.Info.Scale;
        foreach (var rows in job.Dataset.Images.OrderBy(row => row.Level).GroupBy(row => row.Reference))
        {
            var quality = rows.Select(row => scorer.Score(row.Path).Score * (scale.HigherIsBetter ? 1 : -1)).ToList();

            // An untrained network may get the order by luck, but not a twentieth of the scale between neighbours.
            Assert.All(
                quality.Zip(quality.Skip(1), (better, worse) => (better - worse) / (scale.Max - scale.Min)),
                gap => Assert.InRange(gap, 0.05, 1));
        }
    }

    /// <summary>The checkpoint, run by training's own code, against the saved model in the scorer.</summary>
    private static void AssertScoresAsInTraining(Scorer saved, TrainingJob job)
    {
        using var scope = TorchSharp.torch.NewDisposeScope();
        using var training = ((IGradientMethod)job.Method).Start(job);
        using var state = new Parameters(job.Compute.Device);
        Checkpoint.Read(job.Run.Checkpoint, training.Parameters, state);
        var scale = training.Export("unsaved").Info.Scale;
        foreach (var row in job.Dataset.Images.Take(3))
        {
            var patch = ImageReader.Read(row.Path).Crop(0, 0, saved.PatchSize, saved.PatchSize);
            var trained = scale.Apply(OutputInTraining(training, job, patch).item<float>());

            // The model's matrices are rounded to float16.
            Assert.Equal(trained, saved.Score(patch).Score, (scale.Max - scale.Min) / 500);
        }
    }

    /// <summary>A fit in closed form has no checkpoint. It has its features, and nearly meets its ratings.</summary>
    private static void AssertScoresAsFromTheCache(Scorer saved, ModelFile model, TrainingJob job)
    {
        using var cached = new Scorer(model, job.Compute, new ScoringOptions { ReuseFeatures = true });
        Assert.All(job.Dataset.Images, row =>
        {
            Assert.Equal(cached.Score(row).Score, saved.Score(row.Path).Score);
            Assert.Equal(row.Mos, saved.Score(row.Path).Score, (saved.Info.Scale.Max - saved.Info.Scale.Min) / 10);
        });
    }

    private static TorchSharp.torch.Tensor OutputInTraining(ITraining training, TrainingJob job, RgbImage patch)
    {
        switch (training)
        {
            case HyperTraining hyper:
                using (var backbone = hyper.NewBackbone())
                {
                    var features = Features.Extract(backbone, hyper.Architecture.Pooling, [patch], Windows.OfPatch);
                    return hyper.Score(features);
                }
            case OpinionFreeTraining ranking:
                using (var backbone = ranking.NewBackbone())
                {
                    var quality = ranking.Heads.Predict(ranking.Heads.Embed(ranking.Pool(backbone, [patch])));
                    return FixedScale.Apply(ranking.Parameters, quality).Mean;
                }
            case DeepBqaTraining deep:
                return deep.Network.Regress(deep.Network.Maps(Detail.Of(patch).unsqueeze(0)).Pooled());
            default:
                var (architecture, weights) = (HallucinatedArchitecture.Of(training.Export("")), training.Parameters);
                using (var trunk = new TorchResNet(architecture.Trunk, weights, Regressor.TrunkPrefix, job.Compute))
                {
                    var pixels = Layers.Pixels([patch], job.Compute.Device);
                    var guess = new Generator(architecture, weights, job.Compute).Run(pixels);
                    return new Regressor(architecture, weights, trunk).Score(pixels, guess.Pixels, guess.Deepest);
                }
        }
    }

    private static void AssertScoresAndMaps(Scorer scorer, int width, int height)
    {
        var image = Resampler.Resize(ImageReader.Read(Repository.Sample("chelsea.png")), width, height);

        var mapped = scorer.Score(image, map: true);

        Assert.Equal(scorer.Score(image).Score, mapped.Score, 1e-3);
        Assert.NotEmpty(mapped.Map!.Scores);
        Assert.All(mapped.Map.Scores, score => Assert.True(float.IsFinite(score)));
        Assert.Distinct(mapped.Pictures.Select(picture => picture.Name));
        Assert.All(mapped.Pictures, picture => Assert.Matches("^[a-z]+$", picture.Name));
    }

    /// <summary>So that the next training has all the work to do again.</summary>
    private void DropFromCache(ModelFile model)
    {
        File.Delete(TinyKernel.CachedTransformer(folder));
        Array.ForEach(TinyKernel.CachedFeatures(model, fast: false), File.Delete);
        Array.ForEach(TinyKernel.CachedFeatures(model, fast: true), File.Delete);
    }

    private TrainingJob Job(string method, string run, bool brief, string[] photos, params int[] levels)
    {
        Assert.True(Entries.TryGetValue(method, out var entry), $"Give {method} an entry in {nameof(Entries)}.");
        var set = NoisySet.Write(folder, photos, levels);

        // A transformer of its own, since the tests share one cache.
        var siglip = TinySiglip.Write(TinyKernel.Backbone(folder), seed: 1);
        var overrides = (brief ? $"{entry.Settings} {entry.Brief}" : entry.Settings).Split(' ')
            .Select(setting => setting.Replace("{photos}", folder["photos"]).Replace("{siglip}", siglip));
        return TestJobs.Of(
            entry.NeedsRatings ? NoisySet.Rated(set) : set, folder[run], $"{method}/{Recipe.Quick}", [.. overrides]);
    }

    /// <param name="Settings">Changes to its quick recipe with which it learns six images in a few seconds.</param>
    /// <param name="Brief">Further changes, with which every stage takes a few steps on two images.</param>
    private sealed record Entry(string Settings, string Brief, bool NeedsRatings = true, bool UsesGpu = true);
}
