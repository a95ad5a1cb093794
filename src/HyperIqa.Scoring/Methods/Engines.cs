namespace HyperIqa.Scoring.Methods;

/// <summary>Finds libtorch's engine, for what ONNX Runtime cannot do.</summary>
internal static class Engines
{
    // By name, since Core depends on this assembly, and a program may have this one alone.
    private static readonly Lazy<ITorchEngine?> Found = new(() =>
        Type.GetType("HyperIqa.Core.TorchEngine, HyperIqa.Core") is { } type
            ? (ITorchEngine?)Activator.CreateInstance(type)
            : null);

    /// <summary>Null in a program without HyperIqa.Core.</summary>
    public static ITorchEngine? Torch => Found.Value;

    /// <param name="subject">What needs it, to start the error's sentence.</param>
    public static ITorchEngine RequireTorch(string subject) => Torch ?? throw new BiqaException(
        $"{subject} needs libtorch. Add the package HyperIqa.Core, and a libtorch package for this platform.")
    {
        Kind = ErrorKind.DeviceUnavailable,
    };

    /// <summary>The engine, if the device or the options rule out plain ONNX Runtime. Otherwise null.</summary>
    public static ITorchEngine? Demanded(ComputeOptions compute, ScoringOptions options) =>
        compute.DeviceName is not ("auto" or "cpu") || options.InLibtorch || options.ReuseFeatures
            ? RequireTorch($"the device {compute.DeviceName}")
            : null;
}
