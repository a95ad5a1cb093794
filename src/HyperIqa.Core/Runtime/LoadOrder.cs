namespace HyperIqa.Core.Runtime;

/// <summary>
/// The files of a libtorch folder to load by their paths, each after those that it imports. The system then finds an
/// import already loaded, wherever the library itself would have looked for it.
/// </summary>
internal static class LoadOrder
{
    // Each finds the rest in its own folder.
    private static readonly string[] Linux = ["libtorch.so", "libtorch_cuda.so"];

    // These look for one another only in the folder that they were built in, and for OpenMP in Homebrew's.
    private static readonly string[] MacOS = ["libomp.dylib", "libc10.dylib", "libtorch_cpu.dylib", "libtorch.dylib"];

    // torch.dll is a stub that imports none of them. Nothing imports torch_cuda.dll, which registers itself.
    private static readonly string[] Windows =
        ["libiomp5md.dll", "c10.dll", "torch_cpu.dll", "torch.dll", "c10_cuda.dll", "torch_cuda.dll"];

    // CUDA's libraries ask for these by name when first used, and Windows would not look in libtorch's folder.
    private static readonly string[] AskedForLaterOnWindows =
        ["zlibwapi*.dll", "nvJitLink*.dll", "nvrtc*.dll", "cublas*.dll", "cudnn*.dll", "caffe2_nvrtc.dll"];

    /// <param name="platform">A runtime identifier, such as osx-arm64.</param>
    /// <returns>Those that the folder holds. Each must load.</returns>
    public static IEnumerable<string> Required(string folder, string platform)
    {
        var isMacOS = platform.StartsWith("osx", StringComparison.Ordinal);
        var names = IsWindows(platform) ? Windows : isMacOS ? MacOS : Linux;
        return names.Select(name => Path.Combine(folder, name)).Where(File.Exists);
    }

    /// <summary>What to load after that. Some need NVIDIA's driver, so they may fail where there is no GPU.</summary>
    public static IEnumerable<string> Optional(string folder, string platform) => IsWindows(platform)
        ? AskedForLaterOnWindows.SelectMany(name => Directory.GetFiles(folder, name).Order(StringComparer.Ordinal))
        : [];

    private static bool IsWindows(string platform) => platform.StartsWith("win", StringComparison.Ordinal);
}
