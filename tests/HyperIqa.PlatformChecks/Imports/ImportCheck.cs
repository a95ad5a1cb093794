using HyperIqa.Core.Runtime;

namespace HyperIqa.PlatformChecks.Imports;

/// <summary>
/// Goes through a package's native libraries as biqa loads them. Each import must be part of the system, or be loaded
/// already and export every symbol that is taken from it. No search path is counted on.
/// </summary>
internal static class ImportCheck
{
    private static readonly string[] MacOSFolders = ["/usr/lib/", "/System/Library/"];

    // The first three are of the Visual C++ runtime, which docs/installing.md asks for.
    private static readonly string[] WindowsLibraries =
    [
        "msvcp140", "vcruntime140", "api-ms-win-", "advapi32.", "dbghelp.", "dxgi.", "imagehlp.", "kernel32.", "ole32.",
        "setupapi.", "user32.", "wintrust.", "ws2_32.",
    ];

    /// <returns>What would fail.</returns>
    public static List<string> Run(string platform, string folder)
    {
        var isWindows = platform.StartsWith("win", StringComparison.Ordinal);
        string Find(string windows, string macOS) => Path.Combine(folder, isWindows ? windows : macOS);

        // Any of these three may be the first to load.
        string[][] sequences =
        [
            [Find("Magick.Native-Q8-x64.dll", "Magick.Native-Q8-arm64.dll.dylib")],
            [Find("onnxruntime.dll", "libonnxruntime.dylib")],
            [
                .. LoadOrder.Required(folder, platform),
                .. LoadOrder.Optional(folder, platform),
                Find("LibTorchSharp.dll", "libLibTorchSharp.dylib"),
            ],
        ];
        return [.. sequences.SelectMany(sequence => Load(sequence, isWindows))];
    }

    private static IEnumerable<string> Load(string[] paths, bool isWindows)
    {
        var loaded = new Dictionary<string, NativeBinary>();
        var system = isWindows ? WindowsLibraries : MacOSFolders;
        foreach (var path in paths)
        {
            var name = Path.GetFileName(path);
            if (!File.Exists(path))
            {
                yield return $"{name} is not in the package";
                continue;
            }
            var binary = isWindows ? PeFile.Read(path) : MachOFile.Read(path);
            foreach (var (import, symbols) in binary.Imports)
            {
                if (system.Any(start => import.StartsWith(start, StringComparison.Ordinal)))
                    continue;
                if (!loaded.TryGetValue(import, out var library))
                    yield return $"{name} imports {import}, which is not loaded before it";
                else if (symbols.Find(symbol => !library.Exports.Contains(symbol)) is { } symbol)
                    yield return $"{name} imports {symbol}, which {import} does not export";
            }
            loaded[binary.Id] = binary;
            Console.Error.WriteLine($"  {name}: {binary.Imports.Count} libraries imported");
        }
    }
}
