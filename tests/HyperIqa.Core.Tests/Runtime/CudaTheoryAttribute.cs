using HyperIqa.Core.Runtime;

namespace HyperIqa.Core.Tests.Runtime;

/// <summary>
/// A theory that runs on <see cref="Device"/>, and is skipped where there is no GPU. With BIQA_TEST_DEVICE set to cpu,
/// mps or cuda:N, it runs there and is never skipped.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class CudaTheoryAttribute : TheoryAttribute
{
    private static readonly string? Named =
        Environment.GetEnvironmentVariable("BIQA_TEST_DEVICE") is { Length: > 0 } name ? name : null;

    public CudaTheoryAttribute() => Skip = Named is null ? WhyNoGpu() : null;

    public static string Device => Named ?? "cuda";

    private static string? WhyNoGpu()
    {
        if (!Libtorch.HasCuda)
            return $"It needs a CUDA GPU, and this libtorch has no CUDA. Set {Libtorch.FolderVariable} to one with it.";
        Libtorch.Load();
        return TorchSharp.torch.cuda.is_available() ? null : $"It needs a CUDA GPU, but {CudaDevices.WhyNone()}";
    }
}
