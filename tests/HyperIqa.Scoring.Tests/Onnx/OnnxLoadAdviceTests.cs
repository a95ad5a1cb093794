using HyperIqa.Scoring.Onnx;

namespace HyperIqa.Scoring.Tests.Onnx;

public class OnnxLoadAdviceTests
{
    [Theory]
    [InlineData("linux-musl-arm64", "no build for musl")]
    [InlineData("alpine.3.22-x64", "no build for musl")]
    [InlineData("osx-x64", "no build for Intel Macs")]
    [InlineData("win-x86", "no build for win-x86")]
    [InlineData("win-x64", "Visual C++ runtime 14.44")]
    [InlineData("ubuntu.24.04-x64", "Install biqa again")]
    public void The_advice_fits_the_platform(string platform, string advice) =>
        Assert.Contains(advice, OnnxLoadAdvice.For(platform));
}
