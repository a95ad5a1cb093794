using HyperIqa.Core.Runtime;

namespace HyperIqa.Core.Tests.Runtime;

public class LibtorchTests
{
    [Theory]
    [InlineData("headeronly", 10, false)]
    [InlineData("headeronly", 12, false)]
    [InlineData("headeronly", 13, true)]
    [InlineData("csrc/api/include/torch", 9, true)]
    public void A_version_that_cannot_work_is_refused_by_its_number(string headers, int minor, bool isRefused)
    {
        using var folder = new TempFolder();
        folder.Write(
            $"include/torch/{headers}/version.h",
            $"#define TORCH_VERSION_MAJOR 2\n#define TORCH_VERSION_MINOR {minor}\n#define TORCH_VERSION_PATCH 1\n");

        var error = Record.Exception(() => Libtorch.RequireKnownVersion(folder["lib/libtorch.so"]));

        Assert.Equal(isRefused, error is BiqaException && error.Message.Contains($"is libtorch 2.{minor},"));
    }

    [Theory]
    [InlineData("libcudart.so.13", 13)]
    [InlineData("libcudart-c3a75b33.so.12.8.90", 12)]
    [InlineData("cudart64_13.dll", 13)]
    public void The_version_of_CUDA_is_read_from_its_runtimes_name(string library, int major) =>
        Assert.Equal(major, CudaDevices.CudaOf(["libc.so.6", "libcudnn.so.9", library]));

    [Fact]
    public void Float32_is_never_rounded_to_TF32()
    {
        _ = TinyModel.Cpu;

        Assert.False(TorchSharp.torch.backends.cudnn.allow_tf32 || TorchSharp.torch.backends.cuda.matmul.allow_tf32);
    }
}
