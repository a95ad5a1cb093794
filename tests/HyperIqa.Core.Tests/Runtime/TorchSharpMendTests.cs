using System.Diagnostics;
using System.Reflection;
using System.Text;

namespace HyperIqa.Core.Tests.Runtime;

public class TorchSharpMendTests
{
    [Fact]
    public void TorchSharp_runs_unoptimised_so_that_its_scalars_outlive_each_native_call() =>
        Assert.True(
            typeof(TorchSharp.Scalar).Assembly.GetCustomAttribute<DebuggableAttribute>()!.IsJITOptimizerDisabled);

    [Theory]
    [InlineData("torch_cpu")]
    [InlineData("torch_cuda")]
    public void TorchSharp_cannot_load_a_second_libtorch_by_name(string library) => Assert.Equal(
        -1,
        File.ReadAllBytes(typeof(TorchSharp.Scalar).Assembly.Location).IndexOf(Encoding.Unicode.GetBytes(library)));
}
