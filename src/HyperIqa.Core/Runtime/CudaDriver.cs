using System.Runtime.InteropServices;

namespace HyperIqa.Core.Runtime;

/// <summary>Asks NVIDIA's driver what TorchSharp does not tell.</summary>
internal static class CudaDriver
{
    private const int ComputeCapabilityMajor = 75;
    private const int ComputeCapabilityMinor = 76;

    private static readonly Lazy<nint> Library = new(() =>
        NativeLibrary.TryLoad(OperatingSystem.IsWindows() ? "nvcuda.dll" : "libcuda.so.1", out var found) ? found : 0);

    private delegate int GetVersion(out int version);

    private delegate int GetAttribute(out int value, int attribute, int device);

    /// <summary>The newest CUDA that the driver runs, such as 12.8. Null if there is no driver.</summary>
    public static Version? CudaVersion =>
        Function<GetVersion>("cuDriverGetVersion") is { } getVersion && getVersion(out var version) == 0
            ? new Version(version / 1000, version % 1000 / 10)
            : null;

    /// <summary>The generation of a GPU that libtorch has found, such as 8.6. Null if the driver is silent.</summary>
    public static Version? ComputeCapability(int device) =>
        Function<GetAttribute>("cuDeviceGetAttribute") is { } getAttribute
        && getAttribute(out var major, ComputeCapabilityMajor, device) == 0
        && getAttribute(out var minor, ComputeCapabilityMinor, device) == 0
            ? new Version(major, minor)
            : null;

    private static T? Function<T>(string name)
        where T : Delegate =>
        Library.Value != 0 && NativeLibrary.TryGetExport(Library.Value, name, out var function)
            ? Marshal.GetDelegateForFunctionPointer<T>(function)
            : null;
}
