using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Networks;
using HyperIqa.Scoring.Onnx;

namespace HyperIqa.Scoring;

/// <summary>Chooses between ONNX Runtime and libtorch for a model.</summary>
internal static class Engines
{
    // By name, since Core depends on this assembly, and a program may have this one alone.
    private static readonly Lazy<ITorchEngine?> Torch = new(() =>
        Type.GetType("HyperIqa.Core.TorchEngine, HyperIqa.Core") is { } type
            ? (ITorchEngine?)Activator.CreateInstance(type)
            : null);

    /// <summary>Throws unless the model is sound, and of a method that this program can run.</summary>
    public static void Check(ModelFile model)
    {
        if (model.Info.Method == HyperArchitecture.Method)
            HyperArchitecture.Check(model);
        else
            RequireTorch($"{model.Name}: its method, {model.Info.Method},").Check(model);
    }

    public static RunningNetwork Open(ModelFile model, ComputeOptions compute, ScoringOptions options)
    {
        var device = compute.Device.ToLowerInvariant();
        if (device.Split(':') is not (["auto" or "cpu" or "cuda" or "mps"] or ["cuda", _]))
            throw ComputeOptions.UnknownDevice(compute.Device);
        Check(model);
        if (model.Info.Method != HyperArchitecture.Method)
            return Torch.Value!.Open(model, compute, options);

        var isInt8 = HyperArchitecture.Of(model).Int8;
        if (device is not ("auto" or "cpu") || options.InLibtorch || options.ReuseFeatures)
            return RequireTorch($"the device {device}").Open(model, compute, options);
        if (!isInt8 && PrefersTorch(device, compute.Precision))
            return Torch.Value!.Open(model, compute, options);
        var network = new OnnxNetwork(model);
        return new RunningNetwork(network, "cpu", isInt8 ? "int8" : "fp32", compute.ThreadCount, network.UseThreads);
    }

    private static bool PrefersTorch(string device, Precision precision) =>
        (precision == Precision.Bf16 && Torch.Value is { IsInstalled: true })
        || (device == "auto" && Torch.Value is { HasCuda: true });

    private static ITorchEngine RequireTorch(string subject) => Torch.Value ?? throw new BiqaException(
        $"{subject} needs libtorch. Add the package HyperIqa.Core, and a libtorch package for this platform.")
    {
        Kind = ErrorKind.DeviceUnavailable,
    };
}
