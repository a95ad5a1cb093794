using System.Diagnostics;
using System.Reflection;

namespace HyperIqa.Core.Tests.Runtime;

public class TorchSharpMendTests
{
    [Fact]
    public void TorchSharp_runs_unoptimised_so_that_its_scalars_outlive_each_native_call() =>
        Assert.True(
            typeof(TorchSharp.Scalar).Assembly.GetCustomAttribute<DebuggableAttribute>()!.IsJITOptimizerDisabled);
}
