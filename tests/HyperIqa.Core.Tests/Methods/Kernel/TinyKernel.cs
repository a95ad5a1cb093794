using HyperIqa.Core.Backbones.Vit;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Tests.Training;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Backbones.Vit;
using HyperIqa.Scoring.Methods.Kernel;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Tests.Methods.Kernel;

/// <summary>Kernel models on <see cref="TinySiglip"/>.</summary>
internal static class TinyKernel
{
    private static readonly Lazy<ModelFile> Trained = new(() =>
    {
        using var folder = new TempFolder();
        return Train(Job(folder, BlurredSet.Write(folder, levels: 4), "run", "regression.penalty=0.02"));
    });

    /// <summary>It scores from 0 to 100, and has a fast form.</summary>
    public static ModelFile Model => Trained.Value;

    /// <summary>A sample photo, stretched to a size.</summary>
    public static RgbImage Photo(int width, int height, string sample = "coffee.png") =>
        Resampler.Resize(ImageReader.Read(Repository.Sample(sample)), width, height);

    /// <summary>The file of a folder's transformer. A test may write its own there before it makes a job.</summary>
    public static string Backbone(TempFolder folder) => folder["siglip.safetensors"];

    public static TrainingJob Job(TempFolder folder, Dataset rows, string run, params string[] overrides)
    {
        if (!File.Exists(Backbone(folder)))
            TinySiglip.Write(Backbone(folder));
        return TestJobs.Of(rows, folder[run], "kernel/quick", [.. TinySiglip.Settings(Backbone(folder)), .. overrides]);
    }

    public static ModelFile Train(TrainingJob job)
    {
        Trainer.Train(job);
        return ModelReader.Read(job.Run.Model);
    }

    /// <summary>One of a model's forms, and its transformer.</summary>
    public static (VitWeights Weights, KernelForm Form) Form(ModelFile model, bool fast)
    {
        var architecture = KernelArchitecture.Of(model);
        var form = fast ? architecture.Fast! : architecture.Full;
        return (architecture.BackboneOf(model).Cut(form.Blocks), form);
    }

    /// <summary>The files in the cache that hold the features of one of a model's forms.</summary>
    public static string[] CachedFeatures(ModelFile model, bool fast)
    {
        var (weights, form) = Form(model, fast);
        using var transformer = new OnnxVit(weights);
        var key = new VitFeatures(transformer, new TokenGrid(form.Tokens), form.Detail).Key;
        return [.. Directory.GetFiles(Path.Combine(FeatureCache.UsualFolder, key)).Order(StringComparer.Ordinal)];
    }

    /// <summary>The file in the cache that holds a folder's transformer in int8.</summary>
    public static string CachedTransformer(TempFolder folder)
    {
        var source = SiglipFile.Read(Backbone(folder), TinySiglip.Layout.Blocks, TinySiglip.HeadChannels);
        var key = Convert.ToHexStringLower(source.Stored.Hash(), 0, 12);
        var store = Assert.Single(Directory.GetDirectories(FeatureCache.UsualFolder, $"int8-*-{key}"));
        return Assert.Single(Directory.GetFiles(store));
    }

    /// <summary>The root of the mean squared difference.</summary>
    public static double Distance(float[] expected, float[] actual)
    {
        Assert.Equal(expected.Length, actual.Length);
        return Math.Sqrt(expected.Zip(actual, (left, right) => Math.Pow(left - right, 2)).Average());
    }
}
