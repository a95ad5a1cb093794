using System.Runtime.InteropServices;
using HyperIqa.Data.Files;
using TorchSharp;

namespace HyperIqa.Core.Runtime;

/// <summary>
/// Loads libtorch before TorchSharp tries to. When TorchSharp's own try fails, it copies 500 MB out of NuGet's cache
/// and prints to standard output.
/// </summary>
internal static class Libtorch
{
    public const string FolderVariable = "BIQA_LIBTORCH";

    /// <summary>TorchSharp asks for this version of libstdc++, GCC 13's, for one marker that nothing calls.</summary>
    private const string NeedlessVersion = "GLIBCXX_3.4.32";

    private static readonly Lazy<string> Loaded = new(LoadOnce);

    // It stays open: the loader would take a later library with the same descriptor for this one.
    private static MemoryFile? mendedBindings;

    /// <summary>Whether <see cref="Load"/> has been called and has worked.</summary>
    public static bool IsLoaded => Loaded.IsValueCreated;

    /// <summary>It loads nothing, but <see cref="Load"/> fails unless the CUDA library that this finds loads.</summary>
    public static bool HasCuda => Folder is { } folder && File.Exists(Path.Combine(folder, FileName("torch_cuda")));

    /// <summary>The folder that libtorch would load from, or null in an install without it. It loads nothing.</summary>
    public static string? Folder
    {
        get
        {
            try
            {
                return Path.GetDirectoryName(Locate());
            }
            catch (BiqaException) when (string.IsNullOrEmpty(Environment.GetEnvironmentVariable(FolderVariable)))
            {
                return null;
            }
        }
    }

    /// <summary>Call it before the first use of <see cref="torch"/>.</summary>
    /// <returns>The path of the libtorch in use.</returns>
    public static string Load() => Loaded.Value;

    /// <summary>The next step when a library does not load.</summary>
    public static string Advice(bool isUsersOwn, bool hasCuda)
    {
        if (isUsersOwn)
            return $"Point {FolderVariable} at libtorch 2.10 for this platform, or unset it.";
        var needs = OperatingSystem.IsWindows() ? "Microsoft's Visual C++ runtime 14.44 or later"
            : OperatingSystem.IsMacOS() ? "macOS 15 or later"
            : "glibc 2.34 and libstdc++ from GCC 12, or later ones";
        return hasCuda
            ? "TorchSharp's CUDA packages can lack a library, such as libtorch_nvshmem.so. Unpack PyTorch's own "
                + $"libtorch 2.10 for CUDA, and set {FolderVariable} to its folder. It needs {needs}."
            : $"Install biqa again. It needs {needs}.";
    }

    public static BiqaException NotInstalled() => Unavailable(
        $"this needs libtorch, and the install in {AppContext.BaseDirectory} has none. Install the full tool: "
        + "run scripts/install.sh without --score-only, or install.ps1 without -ScoreOnly. A program of your "
        + "own needs the package libtorch-cpu-linux-x64, -win-x64 or -osx-arm64, 2.10.0.");

    private static string Locate() =>
        Environment.GetEnvironmentVariable(FolderVariable) is { Length: > 0 } own ? UsersOwn(own) : Bundled("torch");

    private static string LoadOnce()
    {
        var libtorch = Locate();
        var bindings = Bundled("LibTorchSharp");
        var folder = Path.GetDirectoryName(libtorch)!;
        foreach (var library in LoadOrder.Required(folder, RuntimeInformation.RuntimeIdentifier).Union([libtorch]))
            LoadOrExplain(library, () => NativeLibrary.Load(library));
        foreach (var library in LoadOrder.Optional(folder, RuntimeInformation.RuntimeIdentifier))
            NativeLibrary.TryLoad(library, out _);
        if (!NativeLibrary.TryLoad(bindings, out _))
            LoadOrExplain(bindings, () => LoadMended(bindings));
        return libtorch;
    }

    private static void LoadOrExplain(string library, Action load)
    {
        try
        {
            load();
        }
        catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
        {
            var cause = error.Message.Split('\n', StringSplitOptions.RemoveEmptyEntries)[^1].Trim().TrimEnd('.');
            var isUsersOwn = !string.IsNullOrEmpty(Environment.GetEnvironmentVariable(FolderVariable));
            var next = Advice(isUsersOwn, HasCuda);
            throw Unavailable($"{library} does not load: {cause}. {next}", error);
        }
    }

    /// <summary>
    /// The mended copy lives in memory, so nothing needs to be writable. TorchSharp finds it by SONAME.
    /// </summary>
    private static void LoadMended(string path)
    {
        var library = File.ReadAllBytes(path);
        if (OperatingSystem.IsLinux() && ElfVersions.TryMakeOptional(library, NeedlessVersion))
        {
            mendedBindings = MemoryFile.TryCreate(library)
                ?? throw new DllNotFoundException("the system refused memfd_create");
            path = mendedBindings.Path;
        }
        NativeLibrary.Load(path);
    }

    private static string UsersOwn(string place)
    {
        var name = FileName("torch");
        var found = Array.Find([Path.Combine(place, "lib", name), Path.Combine(place, name), place], File.Exists);
        return Path.GetFullPath(found ?? throw Unavailable(
            $"{FolderVariable} is {place}, which holds no {name}. "
            + "Point it at an unpacked libtorch 2.10, or unset it."));
    }

    private static string Bundled(string library)
    {
        var folders = (AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") as string ?? "")
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Append(AppContext.BaseDirectory);
        return folders.Select(folder => Path.Combine(folder, FileName(library))).FirstOrDefault(File.Exists)
            ?? throw NotInstalled();
    }

    private static BiqaException Unavailable(string message, Exception? cause = null) =>
        new(message, cause) { Kind = ErrorKind.DeviceUnavailable };

    private static string FileName(string library) =>
        OperatingSystem.IsWindows()
            ? $"{library}.dll"
            : OperatingSystem.IsMacOS() ? $"lib{library}.dylib" : $"lib{library}.so";
}
