using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using TorchSharp;
using static TorchSharp.torch;

namespace HyperIqa.Core.Runtime;

/// <summary>Finds a CUDA GPU that works. libtorch also counts those that it has no code for.</summary>
internal static partial class CudaDevices
{
    private static readonly Lazy<Device?> First = new(FindFirst);

    /// <summary>Hears, once in a process, why <see cref="FirstThatWorks"/> passed over a GPU.</summary>
    public static Action<string>? Warn { get; set; }

    /// <summary>Null if none does.</summary>
    public static Device? FirstThatWorks => First.Value;

    private static bool IsDriverTooOld => CudaDriver.CudaVersion?.Major < NeededCuda;

    /// <summary>The major version of CUDA that the libtorch in use was built for.</summary>
    private static int NeededCuda =>
        CudaOf(Process.GetCurrentProcess().Modules.Cast<ProcessModule>().Select(module => module.ModuleName));

    /// <summary>Reads CUDA's major version from the name of its runtime. The bundled libtorch's is 12.</summary>
    public static int CudaOf(IEnumerable<string> libraries) => libraries.Select(name => RuntimeName().Match(name))
        .Where(match => match.Success).Select(match => int.Parse(match.Groups[1].ValueSpan, provider: null))
        .FirstOrDefault(12);

    public static Device Require(int index)
    {
        if (!cuda.is_available())
            throw Unavailable($"CUDA was asked for, but {WhyNone()}");
        if (index >= cuda.device_count())
            throw Unavailable($"there is no cuda:{index}. Use a number from 0 to {cuda.device_count() - 1}.");
        var device = new Device(DeviceType.CUDA, index);
        return FindFault(device) is { } fault ? throw Unavailable($"{device} cannot be used: {fault}") : device;
    }

    /// <summary>Why libtorch sees no GPU, and what to do.</summary>
    public static string WhyNone()
    {
        if (!Libtorch.HasCuda)
        {
            return "this libtorch has no CUDA. Install biqa with scripts/install.sh --cuda (install.ps1 -Cuda on "
                + $"Windows), or set {Libtorch.FolderVariable} to PyTorch {Libtorch.Versions} for CUDA, "
                + "or pass --device cpu.";
        }
        return CudaDriver.CudaVersion switch
        {
            null => $"NVIDIA's driver is not installed. {GpuErrors.DriverRemedy}",
            var version when IsDriverTooOld => $"NVIDIA's driver is too old: it runs CUDA up to {version}, and this "
                + $"libtorch needs {NeededCuda}. {GpuErrors.DriverRemedy}",
            _ => "libtorch sees no GPU. Check nvidia-smi and CUDA_VISIBLE_DEVICES, or pass --device cpu.",
        };
    }

    private static Device? FindFirst()
    {
        if (!cuda.is_available())
        {
            if (Libtorch.HasCuda && IsDriverTooOld)
                Warn?.Invoke($"the GPU is not used: {WhyNone()}");
            return null;
        }
        for (var index = 0; index < cuda.device_count(); index++)
        {
            var device = new Device(DeviceType.CUDA, index);
            if (FindFault(device) is not { } fault)
                return device;
            Warn?.Invoke($"{device} is not used: {fault}");
        }
        return null;
    }

    // Running something is surer than a table of generations, which a libtorch of the user's own would outdate.
    private static string? FindFault(Device device)
    {
        try
        {
            using var scope = NewDisposeScope();
            ones([2], ScalarType.Float32, device).sum().ToFloats();
            return null;
        }
        catch (ExternalException error)
        {
            return GpuErrors.Explain(error)
                ?? $"{error.Message.Split('\n')[0].TrimEnd('.')}. Check nvidia-smi, or pass --device cpu.";
        }
    }

    private static BiqaException Unavailable(string message) => new(message) { Kind = ErrorKind.DeviceUnavailable };

    [GeneratedRegex(@"cudart(?:64_|[^.]*\.so\.)(\d\d)")]
    private static partial Regex RuntimeName();
}
