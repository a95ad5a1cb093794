using HyperIqa.Core.Experiments;
using HyperIqa.Core.Methods.Hyper;
using HyperIqa.Core.Methods.Hyper.OfflineAdaptFaults;
using HyperIqa.Core.Regression;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Synthesis;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Core.Tests.Training;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.ModelFiles;
using static TorchSharp.torch;

namespace HyperIqa.Core.Tests.Methods;

public sealed class ExemplarTests : IDisposable
{
    private static readonly string[] Small =
        ["windows.steps=2", "windows.batch=2", "windows.lone_patches=1", "exemplars.ladders=0"];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_margin_pushes_only_the_rows_that_fall_short_of_it()
    {
        _ = TinyModel.Cpu;
        using var scope = NewDisposeScope();
        // One weight w. The target asks for w = 1, and the margins for 3w ≥ 1 and −w ≥ 1.
        var rows = Tensors.From([1, 3, -1], 3, 1);
        var gram = rows.mm(rows.t()) + eye(3);

        float Fitted(params float[] margins) => rows.t()
            .mv(MarginSolver.Solve(gram, ones(1), Tensors.From(margins, 2))).item<float>();

        // The least of w² + (w − 1)², of that plus (w + 1)², and of that plus (3w − 1)².
        Assert.Equal(0.5, Fitted(1, -9), 1e-5);
        Assert.Equal(0, Fitted(-9, 1), 1e-5);
        Assert.Equal(0.25, Fitted(1, 1), 1e-5);
    }

    [Fact]
    public void Distortion_series_teach_an_order_that_no_rated_image_shows()
    {
        var rows = BlurredSet.Write(folder, levels: 2);
        string[] ladders = ["exemplars.ladders=1", "exemplars.ladder_types=noise", "exemplars.penalty=0.001"];
        var job = TestJobs.Tiny(rows, folder["run"], "builtin", [.. Small, .. ladders]);
        var series = Assert.Single(HyperSettings.Read(job.Recipe).Series(rows, job.Seed));
        var source = rows.Images[series.Image];
        var levels = series.Patches(ImageReader.Read(source.Path), source.Name, job.Seed);

        double[] Scores(TrainingJob trained)
        {
            Trainer.Train(trained);
            using var scorer = Scorer.Open(trained.Run.Model, TinyModel.Cpu);
            return Array.ConvertAll(levels, level => scorer.Score(level).Score);
        }

        var taught = Scores(job);
        var untaught = Scores(TestJobs.Tiny(rows, folder["plain"], "builtin", Small));

        Assert.Equal(90, source.Mos);
        Assert.All(taught.Zip(taught.Skip(1)), pair => Assert.True(pair.First > pair.Second + 0.5));
        Assert.True(untaught[0] - untaught[^1] < (taught[0] - taught[^1]) / 2);
    }

    [Theory]
    [InlineData("builtin", "exemplars.penalty=0.001")]
    [InlineData("quick", "windows.ridge=0.001")]
    public void A_data_set_of_worse_images_gets_an_offset_and_the_run_resumes(string recipe, string penalty)
    {
        // Each set has two neighbouring levels of blur, so their scores look alike until they are set side by side.
        // The level that they share is two deviations better in the second.
        var all = BlurredSet.Write(folder, levels: 3);
        Dataset Without(double mos) => all with { Images = [.. all.Images.Where(image => image.Mos != mos)] };
        var mix = DatasetMix.Join([Without(50), Without(90)]);
        var job = TestJobs.Tiny(mix, folder["run"], recipe, [.. Small, "exemplars.later_penalty=0.001", penalty]);
        var stopped = job with { Run = new RunFolder(folder["stopped"]) };

        Trainer.Train(job);
        TestJobs.StopAt(stopped, "windows", step: 1);
        Trainer.Train(stopped);

        var offsets = Safetensors.Read(job.Run.Checkpoint).Tensors[$"weights.{HyperTraining.Offsets}"];
        Assert.InRange(offsets.ToFloats()[1], 1.8, 2.1);
        Assert.Equal(File.ReadAllBytes(job.Run.Model), File.ReadAllBytes(stopped.Run.Model));
    }

    [Fact]
    public void Rows_beyond_the_sample_of_exemplars_are_learnt_from_too()
    {
        var rows = BlurredSet.Write(folder, levels: 3);
        string[] sampled = ["exemplars.max_images=4", "windows.ridge=0.001", "windows.hyper_rate=0"];
        var job = TestJobs.Tiny(rows, folder["run"], "builtin", [.. Small, .. sampled]);

        using var training = new HyperTraining(job);
        var sample = rows with { Images = [.. training.FittedRows.Select(row => rows.Images[row])] };
        double Error(TrainingJob trained)
        {
            Trainer.Train(trained);
            using var scorer = Scorer.Open(trained.Run.Model, trained.Compute);
            return rows.Images.Except(sample.Images).Average(row => Math.Abs(row.Mos - scorer.Score(row.Path).Score));
        }

        var (ofAll, ofSample) = (Error(job), Error(job with { Dataset = sample, Run = new RunFolder(folder["few"]) }));

        Assert.Equal(4 + 2, HyperArchitecture.Of(ModelReader.Read(job.Run.Model)).Exemplars);
        Assert.InRange(ofAll, 0, ofSample / 3);
    }

    [Fact]
    public void Too_many_rows_are_refused_before_any_is_read()
    {
        var recipe = MethodTable.LoadRecipe("builtin");
        var rows = Enumerable.Range(0, KernelTerms.MaxExemplars)
            .Select(row => new RatedImage($"{row}", "absent", row));

        var error = Assert.Throws<BiqaException>(
            () => MethodTable.Of(recipe).Check(recipe, new("vast", [.. rows], true)));

        Assert.Contains("quick recipe", error.Message);
    }

    [Theory]
    [InlineData("exemplars.ladder_types=jpeg,fog", "gaussian-blur")]
    [InlineData("exemplars.penalty=0", "Ladders need exemplars")]
    [InlineData("windows.ridge=0", "Exemplars need")]
    public void Settings_that_cannot_work_are_refused(string setting, string advice) =>
        Assert.Contains(
            advice, Assert.Throws<BiqaException>(() => MethodTable.LoadRecipe("builtin", [setting])).Message);

    [Fact]
    public void A_ladder_starts_from_the_best_images_in_either_direction()
    {
        var rows = BlurredSet.Write(folder, levels: 3);
        Distortion[] types = [Distortion.Named("jpeg")!];

        double[] Sources(Dataset set) =>
            [.. DistortionSeries.Choose(set, 100, types, seed: 0).Select(series => set.Images[series.Image].Mos)];

        Assert.Equal([90, 90, 90], Sources(rows));
        Assert.Equal([50, 50, 50], Sources(rows with { HigherIsBetter = false }));
    }
}
