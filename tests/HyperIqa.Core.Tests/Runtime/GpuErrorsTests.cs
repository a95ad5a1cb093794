using System.Runtime.InteropServices;
using HyperIqa.Core.Runtime;

namespace HyperIqa.Core.Tests.Runtime;

public class GpuErrorsTests
{
    [Theory]
    [InlineData("CUDA out of memory. Tried to allocate 2.00 GiB.", "too little free memory")]
    [InlineData("CUDA error: CUBLAS_STATUS_ALLOC_FAILED when calling `cublasCreate(handle)`", "too little free memory")]
    [InlineData("CUDA error: no kernel image is available for execution on the device", "compute capability 7.0")]
    [InlineData("The NVIDIA driver on your system is too old (found version 11040).", "version 570 or later")]
    public void An_error_of_the_GPU_has_a_remedy(string message, string remedy) =>
        Assert.Contains(remedy, GpuErrors.Explain(new AggregateException(new NativeError(message))));

    [Fact]
    public void A_fault_of_ours_is_not_blamed_on_the_GPU() =>
        Assert.Null(GpuErrors.Explain(new NativeError("Expected all tensors to be on the same device")));

    /// <summary>Stands for what TorchSharp throws when libtorch fails.</summary>
    private sealed class NativeError(string message) : ExternalException(message);
}
