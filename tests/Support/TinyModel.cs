using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Methods.Hyper;
using HyperIqa.Core.Runtime;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Tests;

/// <summary>An untrained ResNet-18 model. It is quick, and gives each image a score of its own near 50.</summary>
internal static class TinyModel
{
    private static readonly Lazy<string> Default = new(() =>
    {
        var path = System.IO.Path.Combine(AppContext.BaseDirectory, "tiny-model.safetensors");
        Create().Write(path);
        return path;
    });

    public static Compute Cpu => Compute.Start(new ComputeOptions("cpu", Precision.Fp32, Threads: 1));

    /// <summary>A file that holds <see cref="Create"/>'s default. It shrinks images to a short side of 256.</summary>
    public static string Path => Default.Value;

    /// <summary>An untrained model's norms and standardisation do nothing, and would hide a slip in either.</summary>
    public static ModelFile Uneven(ModelFile model) => model with
    {
        Info = model.Info with { Scale = new ScoreScale(0, 100, HigherIsBetter: true, Offset: 50, Factor: 100) },
        Tensors = model.Tensors.ToDictionary(pair => pair.Key, pair =>
        {
            var random = SeededRandom.For(0, pair.Key);
            return pair.Value.Shape.Length > 1 ? pair.Value : StoredTensor.FromFloats(
                Array.ConvertAll(pair.Value.ToFloats(), value => value + (float)((random.NextDouble() - 0.5) / 10)),
                pair.Value.Shape);
        }),
    };

    public static ModelFile Create(HyperArchitecture? architecture = null, Sampling sampling = Sampling.Windows)
    {
        architecture ??= new HyperArchitecture(ResNetLayout.ResNet18, Pooling: Pooling.Moments, Standardised: true);
        using var heads = new Parameters(Cpu.Device);
        HeadInitialiser.Initialise(architecture, heads, HeadStart.Averages, seed: 0);
        var tensors = Backbone.Random(architecture.Backbone, seed: 0).Tensors
            .Select(pair => (HyperArchitecture.BackbonePrefix + pair.Key, pair.Value))
            .Concat(heads.Names.Select(name => (name, heads[name].Store())));
        var info = new ModelInfo(
            HyperMethod.Id,
            architecture.ToJson(),
            new Preprocessing(sampling, ShortSide: 256),
            new ScoreScale(0, 100, HigherIsBetter: true, Offset: 50, Factor: 20, Clamp: true),
            new Provenance("nothing"));
        return new ModelFile("the tiny model", info, tensors.ToDictionary());
    }
}
