using HyperIqa.Core.Experiments;
using HyperIqa.Core.Runtime;
using HyperIqa.Scoring;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Networks;

namespace HyperIqa.Core;

/// <summary>Lets <see cref="Scorer"/> run any method in libtorch. <see cref="Engines"/> finds it by its name.</summary>
internal sealed class TorchEngine : ITorchEngine
{
    public bool IsInstalled => Libtorch.Folder is not null;

    public bool HasCuda => Libtorch.HasCuda;

    public void Check(ModelFile model) => MethodTable.Of(model).Check(model);

    public RunningNetwork Open(ModelFile model, ComputeOptions compute, ScoringOptions options)
    {
        var started = Compute.Start(compute);
        var isInt8 = model.Info.Method == HyperArchitecture.Method && HyperArchitecture.Of(model).Int8;
        if (isInt8)
            started = started.InFloat32();
        if (options.InLibtorch)
            started = started with { UsesOnnxRuntime = false };
        return new RunningNetwork(
            MethodTable.Of(model).Open(model, started, options.ReuseFeatures),
            started.Device.ToString(),
            isInt8 ? "int8" : started.Precision.ToString().ToLowerInvariant(),
            started.Workers,
            started.UseThreadsForScore);
    }
}
