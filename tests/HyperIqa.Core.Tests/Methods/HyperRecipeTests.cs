using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Tests.Training;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Tests.Methods;

/// <summary>The offline, adapt and faults recipes.</summary>
public sealed class HyperRecipeTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly Dataset rows;

    public HyperRecipeTests() => rows = BlurredSet.Write(folder, levels: 2);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Offline_trains_on_the_shipped_HyperIQA_backbone_after_adapting_has_cached_some_images()
    {
        var some = rows with { Images = [.. rows.Images.Take(4)] };
        var (_, adapting) = Train(TestJobs.Of(some, folder["adapted"], Recipe.Adapt, "network.hyper=false"));

        var (model, offline) = Train(
            TestJobs.Of(rows, folder["offline"], Recipe.Offline, "windows.steps=2", "windows.lone_patches=0"));

        var shipped = ModelReader.Read(ShippedModels.HyperIqa);
        Assert.All(
            HyperArchitecture.Of(shipped).BackboneOf(shipped).Tensors,
            pair => Assert.True(pair.Value.Data.Span.SequenceEqual(
                model.Tensors[HyperArchitecture.BackbonePrefix + pair.Key].Data.Span)));
        Assert.Contains(offline, note => note.Contains("will know no faults"));
        Assert.DoesNotContain(offline, note => note.Contains("do nothing"));
        Assert.Contains(adapting, note => note.Contains("do nothing: network.hyper."));
        Assert.Contains(adapting, note => note.Contains("before its penalty for faults"));
        Assert.DoesNotContain(adapting, note => note.Contains("will know no faults"));
    }

    [Fact]
    public void Faults_quantises_a_float_model_and_teaches_it_faults()
    {
        var (model, notes) = Train(TestJobs.Of(
            rows, folder["run"], "faults", $"start_from={TinyModel.Path}", "faults.copies=8", "faults.looks=2"));

        var architecture = HyperArchitecture.Of(model);
        Assert.Equal((true, 3 + 8 + 2), (architecture.Int8, architecture.FaultExemplars));
        Assert.DoesNotContain(notes, note => note.Contains("do nothing"));
    }

    [Fact]
    public void Stored_features_have_one_shape_whichever_training_wrote_them()
    {
        var compute = TinyModel.Cpu;
        using var scope = TorchSharp.torch.NewDisposeScope();
        var random = Backbone.Random(ResNetLayout.ResNet18, seed: 0);
        using var backbone = new FrozenBackbone(new(random.Layout, random.Tensors), Pooling.Moments, compute);
        RgbImage[] images = [.. rows.Images.Take(2).Select(row => ImageReader.Read(row.Path))];
        FeatureStore.Within(folder["features"], backbone, keepsSemantic: true).Add(images[0]);
        var store = FeatureStore.Within(folder["features"], backbone, keepsSemantic: false);

        Assert.All(images, image => Assert.Equal([1, 7, 7, 1], store.Read(store.Add(image)).Semantic.shape));
    }

    private static (ModelFile Model, List<string> Notes) Train(TrainingJob job)
    {
        var listener = new NoteList();
        Trainer.Train(job with { Progress = listener });
        return (ModelReader.Read(job.Run.Model), listener.Notes);
    }

    private sealed class NoteList : IProgressListener
    {
        public List<string> Notes { get; } = [];

        public void Note(string text) => Notes.Add(text);

        public void Report(string activity, int done, int total, double? loss = null)
        {
        }
    }
}
