using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Experiments;
using HyperIqa.Core.Methods.Hyper;
using HyperIqa.Core.Recipes;
using HyperIqa.Core.Synthesis;
using HyperIqa.Core.Tests.Training;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Regression;
using Microsoft.ML.OnnxRuntime;

namespace HyperIqa.Core.Tests.Methods;

/// <summary>One small int8 model that knows faults, trained once.</summary>
public sealed class Int8Model : IDisposable
{
    public Int8Model()
    {
        Job = TestJobs.Tiny(
            BlurredSet.Write(Folder, levels: 3), Folder["run"], "builtin", "network.int8=true", "windows.steps=2",
            "windows.batch=2", "windows.lone_patches=0", "exemplars.ladders=0", "faults.copies=40",
            "faults.penalty=0.001");
        Trainer.Train(Job);
    }

    internal TempFolder Folder { get; } = new();

    internal TrainingJob Job { get; }

    internal ModelFile File => ModelReader.Read(Job.Run.Model);

    public void Dispose() => Folder.Dispose();
}

public sealed class Int8Tests(Int8Model trained) : IClassFixture<Int8Model>
{
    private static readonly RgbImage Photo = ImageReader.Read(Repository.Sample("coffee.png")).Crop(0, 0, 288, 224);

    [Theory]
    [InlineData("resnet18")]
    [InlineData("resnet50")]
    public void Quantised_features_are_close_to_the_float_ones_in_both_engines(string name)
    {
        _ = TinyModel.Cpu;
        using var scope = TorchSharp.torch.NewDisposeScope();
        var random = Backbone.Random(ResNetLayout.Find(name)!, seed: 0);
        var floats = new BackboneWeights(random.Layout, random.Tensors);
        var patch = Photo.Crop(0, 0, 224, 224);
        var int8 = Quantiser.Quantise(floats, Quantiser.Measure(floats, [patch], () => { }));
        TorchSharp.torch.Tensor Taps(BackboneWeights weights, bool inOnnxRuntime)
        {
            using var backbone = new FrozenBackbone(
                weights, Pooling.Moments, TinyModel.Cpu with { UsesOnnxRuntime = inOnnxRuntime });
            return TorchSharp.torch.cat([.. backbone.Extract([patch], Windows.OfPatch).Taps], dim: 2);
        }

        var (exact, onnx, torch) = (Taps(floats, false), Taps(int8, true), Taps(int8, false));

        Assert.InRange(((onnx - exact).norm() / exact.norm()).item<float>(), 1e-5, 0.05);
        Assert.InRange(((onnx - torch).norm() / exact.norm()).item<float>(), 0, 0.01);
    }

    [Fact]
    public void It_is_saved_as_format_2_and_a_float_model_still_as_format_1()
    {
        Assert.Equal("2", Safetensors.ReadMetadata(trained.Job.Run.Model)[ModelFile.VersionKey]);
        Assert.Equal("1", Safetensors.ReadMetadata(TinyModel.Path)[ModelFile.VersionKey]);
        Assert.InRange(new FileInfo(trained.Job.Run.Model).Length, 11e6, 15e6);
    }

    [Fact]
    public void Its_score_is_the_same_at_any_threads_and_precision()
    {
        using var plain = new Scorer(trained.File, new ComputeOptions());
        using var other = new Scorer(trained.File, new ComputeOptions("cpu", Precision.Bf16, Threads: 3));

        Assert.Equal(("cpu", "int8", "int8"), (plain.Device, plain.Precision, other.Precision));
        Assert.Equal(plain.Score(Photo).Score, other.Score(Photo).Score, 0.001);
    }

    [Fact]
    public void Its_export_and_libtorch_give_its_score()
    {
        using var folder = new TempFolder();
        using var own = new Scorer(trained.File, TinyModel.Cpu);
        using var inLibtorch = new Scorer(trained.File, TinyModel.Cpu, new ScoringOptions { InLibtorch = true });
        OnnxExport.Write(trained.File, folder["model.onnx"]);
        using var session = new InferenceSession(folder["model.onnx"]);
        var dark = Photo with { Pixels = Array.ConvertAll(Photo.Pixels, value => (byte)(value / 12)) };

        foreach (var image in new[] { Photo, dark })
        {
            using var input = OrtValue.CreateTensorValueFromMemory(image.Pixels, [1, image.Height, image.Width, 3]);
            using var options = new RunOptions();
            using var outputs = session.Run(options, [ExportedModel.Input], [input], [ExportedModel.Output]);
            var expected = own.Score(image).Score;

            Assert.Equal(expected, outputs[0].GetTensorDataAsSpan<float>()[0], 0.01);

            // A value near the middle of two bytes may round either way, and the difference spreads.
            Assert.Equal(expected, inLibtorch.Score(image).Score, 1.0);
        }
    }

    [Fact]
    public void A_held_out_test_gives_the_scores_that_predict_gives()
    {
        Assert.All([trained.File, ModelReader.Read(ShippedModels.HyperIqa)], model =>
        {
            using var predicting = new Scorer(model, TinyModel.Cpu);
            using var testing = new Scorer(model, TinyModel.Cpu, new ScoringOptions { ReuseFeatures = true });
            var dark = Photo with { Pixels = Array.ConvertAll(Photo.Pixels, value => (byte)(value / 12)) };

            Assert.All(
                [Photo, dark], image => Assert.Equal(predicting.Score(image).Score, testing.Score(image).Score, 0.01));
        });
    }

    [Fact]
    public void The_ruined_copies_that_it_learnt_from_fail_and_are_named()
    {
        using var training = new HyperTraining(trained.Job with { Run = new RunFolder(trained.Folder["again"]) });
        using var scorer = new Scorer(trained.File, TinyModel.Cpu);
        var ruined = training.Copies
            .Where(copy => copy.Steps.Length == 1 && DamageLabels.Severities(copy).Max() == 1)
            .ToList();

        Assert.InRange(ruined.Count, 5, 40);
        Assert.All(ruined, copy =>
        {
            var scored = scorer.Score(training.MakeCopy(copy.Number), explain: true);
            Assert.InRange(scored.Score, 0, 20);
            Assert.Equal(DamageLabels.FaultOf(copy.Steps[0].Kind), scored.Faults[0]);
        });
        var best = scorer.Score(trained.Job.Dataset.Images[0].Path, explain: true);
        Assert.InRange(best.Score, 70, 100);
        Assert.Equal([Fault.Small], best.Faults);
    }

    [Fact]
    public void A_run_that_is_stopped_ends_with_the_same_bytes()
    {
        var stopped = trained.Job with { Run = new RunFolder(trained.Folder["stopped"]) };

        TestJobs.StopAt(stopped, "windows", step: 1);
        Trainer.Train(stopped);

        Assert.True(File.ReadAllBytes(trained.Job.Run.Model).SequenceEqual(File.ReadAllBytes(stopped.Run.Model)));
    }

    [Fact]
    public void Adapting_it_follows_new_ratings_on_their_scale_and_keeps_its_faults()
    {
        // Lower is better here, and these raters dislike the cat.
        var rows = trained.Job.Dataset;
        static double Rating(RatedImage row) => 1.2 + ((90 - row.Mos) / 20) + (row.Name.Contains("chelsea") ? 1 : 0);
        var own = new Dataset("own", [.. rows.Images.Select(row => row with { Mos = Rating(row) })], false);
        var job = TestJobs.Of(
            own, trained.Folder["adapted"], Recipe.Adapt, $"start_from={trained.Job.Run.Model}",
            "exemplars.penalty=0.001");

        Trainer.Train(job);

        var (before, after) = (trained.File, ModelReader.Read(job.Run.Model));
        using var scorer = new Scorer(after, TinyModel.Cpu);
        Assert.Equal((1, 5, false), (after.Info.Scale.Min, after.Info.Scale.Max, after.Info.Scale.HigherIsBetter));
        Assert.All(own.Images.Where(row => row.Name[0] == '0'), row => Assert.Equal(
            row.Mos, scorer.Score(row.Path).Score, 0.25));
        Assert.All(
            before.Tensors.Where(pair => !pair.Key.StartsWith(KernelLayout.Quality.Prefix, StringComparison.Ordinal)),
            pair => Assert.True(pair.Value.Data.Span.SequenceEqual(after.Tensors[pair.Key].Data.Span), pair.Key));
    }

    [Theory]
    [InlineData("res.layer2.0.conv1.weight", 100)]
    [InlineData("res.layer1.0.output", 255)]
    [InlineData("res.conv1.weight_scale", 0)]
    public void A_value_that_it_cannot_compute_with_is_refused(string name, byte fill)
    {
        var (model, tensors) = (trained.File, trained.File.Tensors.ToDictionary());
        tensors[name] = tensors[name] with { Data = Enumerable.Repeat(fill, tensors[name].Data.Length).ToArray() };

        var error = Assert.Throws<BiqaException>(() => new Scorer(model with { Tensors = tensors }, TinyModel.Cpu));

        Assert.Contains($"{name} is out of range", error.Message);
    }

    [Theory]
    [InlineData("finetune", "network.int8=true", "frozen backbone")]
    [InlineData("offline", "crops.epochs=1", "cannot learn")]
    [InlineData("quick", "faults.copies=9", "Faults need exemplars")]
    [InlineData("quick", "start_from=builtin", "adapt recipe")]
    public void Settings_that_cannot_work_are_refused(string recipe, string setting, string advice) => Assert.Contains(
        advice, Assert.Throws<BiqaException>(() => MethodTable.LoadRecipe(recipe, [setting])).Message);
}
