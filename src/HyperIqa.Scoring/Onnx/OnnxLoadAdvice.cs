using System.Runtime.InteropServices;

namespace HyperIqa.Scoring.Onnx;

/// <summary>The next step when ONNX Runtime's native library does not load.</summary>
internal static class OnnxLoadAdvice
{
    public static string ForThisPlatform => For(RuntimeInformation.RuntimeIdentifier);

    /// <param name="platform">A runtime identifier, such as linux-musl-x64, or a distribution's own.</param>
    public static string For(string platform) => platform.Split('-', '.') switch
    {
        ["linux", "musl", ..] or ["alpine", ..] =>
            "It has no build for musl, which Alpine uses. Use a Linux with glibc, such as Debian or Ubuntu.",
        ["osx", .., "x64"] =>
            "It has no build for Intel Macs. Use a Linux container there. On Apple silicon, use .NET for Arm64.",
        [.., not ("x64" or "arm64")] => $"It has no build for {platform}. Use .NET for x64 or Arm64.",
        ["win", ..] =>
            "Install Microsoft's Visual C++ runtime 14.44 or later. If you have that, install biqa again.",
        _ => "Install biqa again.",
    };
}
