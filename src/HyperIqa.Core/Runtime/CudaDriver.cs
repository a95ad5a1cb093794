using System.Runtime.InteropServices;

namespace HyperIqa.Core.Runtime;

/// <summary>Asks NVIDIA's driver what TorchSharp does not tell.</summary>
internal static class CudaDriver
{
    private const int ComputeCapabilityMajor = 75;

    private delegate int GetAttribute(out int value, int attribute, int device);

    /// <summary>
    /// The major compute capability of a GPU that libtorch has found, or 0 if the driver does not say.
    /// </summary>
    public static int MajorVersion(int device) =>
        NativeLibrary.TryLoad(OperatingSystem.IsWindows() ? "nvcuda.dll" : "libcuda.so.1", out var driver)
        && NativeLibrary.TryGetExport(driver, "cuDeviceGetAttribute", out var function)
        && Marshal.GetDelegateForFunctionPointer<GetAttribute>(function) is var getAttribute
        && getAttribute(out var major, ComputeCapabilityMajor, device) == 0
            ? major
            : 0;
}
