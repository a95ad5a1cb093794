using HyperIqa.Core.Experiments;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core;

/// <summary>Lets a scorer run any method in libtorch. <see cref="Engines"/> finds it by its name.</summary>
internal sealed class TorchEngine : ITorchEngine
{
    public bool IsInstalled => Libtorch.Folder is not null;

    public bool HasCuda => Libtorch.HasCuda;

    public IModelKind KindOf(ModelFile model) => new PatchNetworkKind((IGradientMethod)MethodTable.Of(model));

    private sealed class PatchNetworkKind(IGradientMethod method) : IModelKind
    {
        public void Check(ModelFile model) => method.Check(model);

        public ModelTraits Describe(ModelFile model) => method.Describe(model);

        public IImageScorer Open(ModelFile model, ComputeOptions compute, ScoringOptions options)
        {
            var started = Compute.Start(compute);
            var isInt8 = method.IsInt8(model);
            if (isInt8)
                started = started.InFloat32();
            if (options.InLibtorch)
                started = started with { UsesOnnxRuntime = false };
            var precision = isInt8 ? "int8" : started.Precision.ToString().ToLowerInvariant();
            var engine = new Engine(started.Device.ToString(), precision, started.Workers, started.UseThreadsForScore);
            var network = method.Open(model, started, options.ReuseFeatures);
            return new PatchScorer(model, Describe(model), network, engine, compute, options);
        }
    }
}
