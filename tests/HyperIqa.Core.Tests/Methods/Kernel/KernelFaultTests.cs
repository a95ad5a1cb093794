using HyperIqa.Core.Methods.Kernel;
using HyperIqa.Core.Synthesis.Copies;
using HyperIqa.Core.Tests.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Files;
using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.Methods.Kernel;
using HyperIqa.Scoring.ModelFiles;
using Microsoft.ML.OnnxRuntime;
using static HyperIqa.Core.Tests.Methods.Kernel.TinyKernel;

namespace HyperIqa.Core.Tests.Methods.Kernel;

public sealed class KernelFaultTests : IDisposable
{
    private static readonly string[] Copies =
        ["copies.damaged=60", "copies.graded=4", "copies.unchanged=4", "copies.styled=4"];

    private readonly TempFolder folder = new();
    private readonly Dataset rows;

    public KernelFaultTests() => rows = BlurredSet.Write(folder, levels: 3);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Damaged_copies_teach_a_model_to_lower_and_name_them_in_its_exported_graph_too()
    {
        var job = Job(folder, rows, "taught", [.. Copies, "faults.penalty=0.001"]);
        var taught = Train(job);
        var ruined = new CopyPlan(60, 0, 0, 0).For(rows, [], [], job.Seed).Select(copy => copy.Make())
            .Where(made => made.Label is { IsUsable: true } && made.Label.Severities.Max() > 0.9)
            .Select(made => made.Image).Take(10).ToList();
        using var scorer = new Scorer(taught, TinyModel.Cpu);
        OnnxExport.Write(taught, folder["taught.onnx"]);
        using var session = new InferenceSession(folder["taught.onnx"]);

        var scores = ruined.ConvertAll(image => scorer.Score(image, explain: true));

        Assert.Equal(10, scores.Count);
        Assert.InRange(scores.Average(each => each.Score), 0, 35);
        Assert.All(scores, each => Assert.Contains(each.Faults, fault => fault != Fault.Small));

        Assert.All(rows.Images, row =>
        {
            var sound = scorer.Score(ImageReader.Read(row.Path), explain: true);
            Assert.Equal(row.Mos, sound.Score, 15.0);

            // The others are blurred.
            if (row.Mos == 90)
                Assert.Equal([Fault.Small], sound.Faults);
        });
        Assert.InRange(ruined.Zip(scores, (image, own) => Math.Abs(Run(session, image) - own.Score)).Average(), 0, 0.5);
        var flat = new RgbImage(16, 16, new byte[16 * 16 * 3]);
        Assert.InRange(Run(session, flat), 0, 35);
        Assert.Equal(scorer.Score(flat).Score, Run(session, flat), 0.5);
    }

    [Fact]
    public void A_family_that_is_left_out_changes_what_is_learnt_and_an_unknown_one_is_refused()
    {
        var family = new CopyPlan(60, 0, 0, 0).For(rows, [], [], seed: 0)
            .First(copy => copy.Make().Label.IsUsable).Family!.Name;
        long Centres(string run, params string[] more) =>
            Train(Job(folder, rows, run, [.. Copies, .. more])).Tensors["faults.centres"].Shape[1];

        Assert.InRange(Centres("without", $"copies.without_families={family}"), 1, Centres("all") - 1);
        Assert.Contains(
            "defocus", Assert.Throws<BiqaException>(() => Centres("x", "copies.without_families=x")).Message);
    }

    [Fact]
    public void Each_folder_of_sound_pictures_gives_as_many_copies_and_large_photos_need_no_ratings()
    {
        foreach (var name in new[] { "sound/a/1", "sound/b/1", "sound/b/2", "sound/b/3", "large/1" })
            File.WriteAllBytes(folder[$"{name}.png"], ImageWriter.Png(Photo(700 + name[^1] + name[^3], 700)));
        var job = Job(
            folder, rows, "run", $"copies.sound_pictures={folder["sound"]}", "copies.sound=6",
            $"copies.large_photos={folder["large"]}", "copies.large=3");
        var settings = KernelSettings.Read(job.Recipe).Copies;

        var copies = settings.Plan.For(rows, settings.SoundPictures(), settings.LargePhotos(), seed: 0);

        Assert.Equal(
            [3, 3],
            copies.Where(copy => copy.Kind == CopyKind.Sound).CountBy(copy => Path.GetDirectoryName(copy.Source)!)
                .Select(each => each.Value));

        // The shrunk copy only gives the large photo its score, and is no centre.
        Assert.Equal(rows.Images.Count + copies.Count - 1, Train(job).Tensors["quality.centres"].Shape[1]);
    }

    [Fact]
    public void A_model_on_the_built_in_backbone_fails_ruined_photos_on_its_own_scale()
    {
        var lowerIsBetter = new Dataset(
            "stars", [.. rows.Images.Select(row => row with { Mos = (110 - row.Mos) / 15 })], HigherIsBetter: false);

        var model = Train(TestJobs.Of(lowerIsBetter, folder["run"], "kernel/quick", "fast.tokens=0"));

        using var scorer = new Scorer(model, TinyModel.Cpu);
        var smeared = scorer.Score(Repository.Fixture("damaged/smeared.jpg"), explain: true);
        Assert.InRange(smeared.Score, lowerIsBetter.Images.Max(row => row.Mos), 5);
        Assert.Equal(Fault.Corrupted, smeared.Faults[0]);
        Assert.InRange(scorer.Score(rows.Images[0].Path).Score, 1, 2.5);
    }

    [Fact]
    public void The_built_in_faults_are_left_out_where_they_have_seen_a_test_image()
    {
        var builtin = ModelReader.ReadBuiltin();
        var seen = ImageFingerprints.Of(new FileHashes().Of(rows.Images[0].Path));
        var trainedOn = builtin.Info.TrainedOn with { ImageHashes = seen };
        var job = TestJobs.Of(rows, folder["run"], "kernel/quick");
        var settings = KernelSettings.Read(job.Recipe);
        KernelArchitecture Start(RatedImage tested) => KernelStartingPoint.OnBackboneOf(
            builtin with { Info = builtin.Info with { TrainedOn = trainedOn } }, settings,
            job with { HeldOut = [tested] })
            .Architecture;

        Assert.False(Start(rows.Images[0]).KnowsFaults);
        Assert.True(Start(rows.Images[1]).KnowsFaults);
    }

    private static double Run(InferenceSession session, RgbImage image)
    {
        using var input = OrtValue.CreateTensorValueFromMemory(image.Pixels, [1, image.Height, image.Width, 3]);
        using var options = new RunOptions();
        using var outputs = session.Run(options, [ExportedModel.Input], [input], [ExportedModel.Output]);
        return outputs[0].GetTensorDataAsSpan<float>()[0];
    }
}
