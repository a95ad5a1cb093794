using HyperIqa.Core.Backbones;
using HyperIqa.Core.Backbones.Vit;
using HyperIqa.Core.Experiments;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Data.Files;
using HyperIqa.Scoring.Backbones.Vit;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core;

/// <summary>Lets a scorer run any method in libtorch. <see cref="Engines"/> finds it by its name.</summary>
internal sealed class TorchEngine : ITorchEngine
{
    public bool IsInstalled => Libtorch.Folder is not null;

    public bool HasCuda => Libtorch.HasCuda;

    public IModelKind KindOf(ModelFile model) => new PatchNetworkKind((IGradientMethod)MethodTable.Of(model));

    public RunningTransformer OpenTransformer(VitWeights weights, ComputeOptions compute, ScoringOptions options) =>
        TorchVit.Open(weights, Start(compute, options)) with
        {
            Cached = options.ReuseFeatures ? extractor => new VectorStore(extractor, new FileHashes()).Of : null,
        };

    private static Compute Start(ComputeOptions compute, ScoringOptions options) =>
        options.InLibtorch ? Compute.Start(compute) with { UsesOnnxRuntime = false } : Compute.Start(compute);

    private sealed class PatchNetworkKind(IGradientMethod method) : IModelKind
    {
        public void Check(ModelFile model) => method.Check(model);

        public ModelTraits Describe(ModelFile model) => method.Describe(model);

        public IImageScorer Open(ModelFile model, ComputeOptions compute, ScoringOptions options)
        {
            var started = Start(compute, options);
            var isInt8 = method.IsInt8(model);
            if (isInt8)
                started = started.InFloat32();
            var precision = isInt8 ? "int8" : started.Precision.ToString().ToLowerInvariant();
            var engine = new Engine(started.Device.ToString(), precision, started.Workers, started.UseThreadsForScore);
            var network = method.Open(model, started, options.ReuseFeatures);
            return new PatchScorer(model, Describe(model), network, engine, compute, options);
        }
    }
}
