using HyperIqa.Core.Backbones.Vit;
using HyperIqa.Core.Tests.Training;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;
using static HyperIqa.Core.Tests.Methods.Kernel.TinyKernel;

namespace HyperIqa.Core.Tests.Methods.Kernel;

public sealed class KernelTrainingTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly Dataset rows;

    public KernelTrainingTests() => rows = BlurredSet.Write(folder, levels: 3);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_float32_file_with_other_tensors_gives_the_same_model_as_its_float16_extract()
    {
        var fromExtract = Bytes(Job(folder, rows, "extract"));
        var whole = TinySiglip.Tensors(TinySiglip.Layout with { Blocks = 12 }, ElementType.F32);
        whole["text_model.embeddings.position_embedding.weight"] = StoredTensor.FromFloats(new float[6], [2, 3]);
        whole["vision_model.embeddings.position_ids"] = new StoredTensor(ElementType.I64, [1], new byte[8]);
        whole["logit_scale"] = StoredTensor.FromFloats([1], [1]);

        // In the same place, since a model records its recipe.
        TinySiglip.Write(Backbone(folder), whole);

        Assert.Equal(fromExtract, Bytes(Job(folder, rows, "whole")));
    }

    [Theory]
    [InlineData(4, 16, "fewer than 4 blocks")]
    [InlineData(3, 64, "network.head_channels")]
    public void Settings_that_do_not_suit_the_file_are_named(int blocks, int headChannels, string cause)
    {
        var path = TinySiglip.Write(Backbone(folder));

        Assert.Contains(cause, Assert.Throws<BiqaException>(() => SiglipFile.Read(path, blocks, headChannels)).Message);
    }

    [Fact]
    public void A_later_run_takes_all_from_the_cache_and_makes_again_only_what_is_damaged()
    {
        // A transformer of its own, since the tests share one cache.
        TinySiglip.Write(Backbone(folder), seed: 2);
        var first = Job(folder, rows, "first");
        var expected = Bytes(first);
        var features = CachedFeatures(ModelReader.Read(first.Run.Model), fast: false);
        string[] files = [.. features, CachedTransformer(folder)];
        var sound = Array.ConvertAll(files, File.ReadAllBytes);

        // A file that is made again loses this note.
        static bool IsMarked(string file) => Safetensors.Read(file).Metadata.ContainsKey("mark");
        foreach (var file in files)
        {
            var saved = Safetensors.Read(file);
            Safetensors.Write(file, saved with { Metadata = saved.Metadata.Append(new("mark", "")).ToDictionary() });
        }

        Assert.Equal(rows.Images.Count, features.Length);
        Assert.Equal(expected, Bytes(Job(folder, rows, "second")));
        Assert.All(files, file => Assert.True(IsMarked(file)));

        File.WriteAllBytes(files[0], []);
        File.WriteAllBytes(files[1], sound[1][..^10]);
        File.WriteAllBytes(files[2], [.. sound[2][..^1], (byte)(sound[2][^1] ^ 0x40)]);
        File.WriteAllBytes(files[^1], [.. sound[^1][..^1], (byte)(sound[^1][^1] ^ 0x40)]);

        Assert.Equal(expected, Bytes(Job(folder, rows, "third")));
        Assert.Equal(files[3..^1], files.Where(IsMarked));
        Assert.Equal(sound[2], File.ReadAllBytes(files[2]));
    }

    [Fact]
    public void The_number_of_threads_does_not_change_the_model()
    {
        var job = Job(folder, rows, "threads");

        Assert.Equal(Bytes(Job(folder, rows, "alone")), Bytes(job with { Compute = job.Compute with { Threads = 3 } }));
    }

    [Fact]
    public void A_stopped_run_does_not_go_on_with_another_transformer()
    {
        var job = Job(folder, rows, "run");
        TestJobs.StopAt(job, "features", step: 1);
        TinySiglip.Write(Backbone(folder), seed: 3);

        Assert.Contains("starting weights", Assert.Throws<BiqaException>(() => Trainer.Train(job)).Message);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Adapting_to_the_models_own_scores_on_another_scale_keeps_what_it_says_of_other_images(bool fast)
    {
        Model.Write(folder["start.safetensors"]);
        var options = new ScoringOptions { Fast = fast };
        using var before = new Scorer(Model, TinyModel.Cpu, options);
        var all = BlurredSet.Write(folder, levels: 4).Images;
        double Rating(RatedImage row) => 5 - (before.Score(row.Path).Score / 25);
        RatedImage[] rated = [.. all.Take(8).Select(row => row with { Mos = Rating(row) })];
        var job = TestJobs.Of(
            new Dataset("own", rated, HigherIsBetter: false), folder["run"], "kernel/quick",
            $"start_from={folder["start.safetensors"]}");

        var adapted = Train(job);

        using var after = new Scorer(adapted, TinyModel.Cpu, options);
        Assert.False(adapted.Info.Scale.HigherIsBetter);
        Assert.Equal(Form(Model, fast).Weights.Hash(), Form(adapted, fast).Weights.Hash());
        Assert.All(all.Skip(8), row => Assert.Equal(Rating(row), after.Score(row.Path).Score, 0.1));
        Assert.InRange(Rating(all[^1]) - Rating(all[8]), 0.5, 4);
    }

    private static byte[] Bytes(TrainingJob job)
    {
        Trainer.Train(job);
        return File.ReadAllBytes(job.Run.Model);
    }
}
