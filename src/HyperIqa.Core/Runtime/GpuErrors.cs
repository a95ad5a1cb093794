using System.Runtime.InteropServices;

namespace HyperIqa.Core.Runtime;

/// <summary>Gives the cause and the remedy for libtorch's errors that come from the GPU, and not from biqa.</summary>
internal static class GpuErrors
{
    public const string DriverRemedy =
        "Install version 570 or later of NVIDIA's driver, or 580 for a libtorch for CUDA 13, or pass --device cpu.";

    private static readonly (string[] Signs, string Advice)[] Known =
    [
        (["CUDA out of memory", "CUDA error: out of memory", "_STATUS_ALLOC_FAILED", "MPS backend out of memory"],
            "the GPU has too little free memory. Close other programs that use it, or pass --device cpu. To train, "
            + "lower the recipe's batch with --set. To score, lower --threads or --size."),
        (["no kernel image is available", "_STATUS_ARCH_MISMATCH", "invalid device function"],
            "this libtorch has no code for the GPU: builds for CUDA 12.8 need compute capability 7.0 or later, and "
            + $"those for CUDA 13 need 7.5. For an older card, set {Libtorch.FolderVariable} to PyTorch "
            + $"{Libtorch.Versions} for CUDA 12.6, or pass --device cpu."),
        (["driver version is insufficient", "driver on your system is too old", "unsupported toolchain"],
            $"NVIDIA's driver is too old for this libtorch. {DriverRemedy}"),
        (["busy or unavailable"],
            "another program has the GPU to itself. Wait for it, choose another with --device cuda:N, or pass "
            + "--device cpu."),
    ];

    /// <summary>Null for any other error.</summary>
    public static string? Explain(Exception error) =>
        error.GetBaseException() is ExternalException { Message: var text }
            ? Array.Find(Known, known => known.Signs.Any(sign => text.Contains(sign, StringComparison.Ordinal))).Advice
            : null;
}
