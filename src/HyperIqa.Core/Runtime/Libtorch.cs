using System.Runtime.InteropServices;
using System.Text;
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

    /// <summary>The versions that TorchSharp's bindings work with.</summary>
    public const string Versions = "2.10 to 2.12";

    /// <summary>TorchSharp asks for this version of libstdc++, GCC 13's, for one marker that nothing calls.</summary>
    private const string NeedlessVersion = "GLIBCXX_3.4.32";

    private const string OwnAdvice =
        $"Point {FolderVariable} at libtorch or PyTorch {Versions} for this platform, or unset it.";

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
            catch (BiqaException) when (UsersPlace is null)
            {
                return null;
            }
        }
    }

    private static string? UsersPlace =>
        Environment.GetEnvironmentVariable(FolderVariable) is { Length: > 0 } place ? place : null;

    /// <summary>Call it before the first use of <see cref="torch"/>.</summary>
    /// <returns>The path of the libtorch in use.</returns>
    public static string Load() => Loaded.Value;

    public static BiqaException NotInstalled() => Unavailable(
        $"this needs libtorch, and the install in {AppContext.BaseDirectory} has none. Install the full tool: "
        + "run scripts/install.sh without --score-only, or install.ps1 without -ScoreOnly. A program of your "
        + "own needs the package libtorch-cpu-linux-x64, -win-x64 or -osx-arm64, 2.10.0.");

    /// <summary>Throws if the headers that come with a libtorch show a version that cannot work.</summary>
    /// <param name="library">The path of libtorch itself.</param>
    public static void RequireKnownVersion(string library)
    {
        string[] headers = ["headeronly/version.h", "csrc/api/include/torch/version.h"];
        var numbers = headers.Select(header => Path.GetFullPath($"../../include/torch/{header}", library))
            .Where(File.Exists).SelectMany(File.ReadLines)
            .Select(line => line.Split(' ') is ["#define", "TORCH_VERSION_MAJOR" or "TORCH_VERSION_MINOR", var number]
                ? number
                : null);
        var version = string.Join('.', numbers.OfType<string>().Take(2));
        if (version is not ("" or "2.10" or "2.11" or "2.12"))
            throw Unavailable($"{library} is libtorch {version}, which biqa cannot use. {OwnAdvice}");
    }

    /// <summary>Gives the next step when a library does not load.</summary>
    private static string Advice(string library, string cause)
    {
        // .NET has loaded the system's libstdc++ before biqa starts, and conda's libtorch needs the one beside it.
        var ownRuntime = Path.GetFullPath("../libstdc++.so.6", library);
        if (cause.Contains("libstdc++", StringComparison.Ordinal) && File.Exists(ownRuntime))
            return $"It needs its own libstdc++, so set LD_PRELOAD={ownRuntime} as well.";
        if (UsersPlace is not null)
            return OwnAdvice;
        var needs = OperatingSystem.IsWindows() ? "Microsoft's Visual C++ runtime 14.44 or later"
            : OperatingSystem.IsMacOS() ? "macOS 15 or later"
            : "glibc 2.34 and libstdc++ from GCC 12, or later ones";
        return HasCuda
            ? "TorchSharp's CUDA packages can lack a library, such as libtorch_nvshmem.so. Install PyTorch "
                + $"{Versions} for CUDA, and set {FolderVariable} to its folder. It needs {needs}."
            : $"Install biqa again. It needs {needs}.";
    }

    private static string Locate() => UsersPlace is { } place ? UsersOwn(place) : Bundled("torch");

    private static string LoadOnce()
    {
        var libtorch = Locate();
        RequireKnownVersion(libtorch);
        var bindings = Bundled("LibTorchSharp");
        var folder = Path.GetDirectoryName(libtorch)!;
        foreach (var library in LoadOrder.Required(folder, RuntimeInformation.RuntimeIdentifier).Union([libtorch]))
            LoadOrExplain(library, () => NativeLibrary.Load(library));
        foreach (var library in LoadOrder.Optional(folder, RuntimeInformation.RuntimeIdentifier))
            NativeLibrary.TryLoad(library, out _);
        LoadOrExplain(bindings, () => LoadBindings(bindings));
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
            throw Unavailable($"{library} does not load: {cause}. {Advice(library, cause)}", error);
        }
    }

    private static void LoadBindings(string path)
    {
        var mustCheck = OperatingSystem.IsLinux() && UsersPlace is not null;
        if (!mustCheck && NativeLibrary.TryLoad(path, out _))
            return;

        // The mended copy lives in memory, so nothing needs to be writable. TorchSharp finds it by its SONAME.
        var library = File.ReadAllBytes(path);
        if (OperatingSystem.IsLinux() && ElfVersions.TryMakeOptional(library, NeedlessVersion))
            mendedBindings = MemoryFile.TryCreate(library);
        path = mendedBindings?.Path ?? path;

        // .NET binds each symbol at its first call, where one that the user's libtorch lacks would end the process.
        const int bindNow = 2;
        var lacksSymbols = mustCheck && dlopen(Encoding.UTF8.GetBytes(path + '\0'), bindNow) == 0;
        NativeLibrary.Load(path);
        if (lacksSymbols)
            throw new DllNotFoundException("it calls functions that this libtorch lacks, as 2.13 and later do");
    }

    private static string UsersOwn(string place)
    {
        var name = FileName("torch");
        var found = Array.Find([Path.Combine(place, "lib", name), Path.Combine(place, name), place], File.Exists);
        var path = Path.GetFullPath(
            found ?? throw Unavailable($"{FolderVariable} is {place}, which holds no {name}. {OwnAdvice}"));

        // conda's PyTorch has only links here, and a library looks for its imports beside the path that it is given.
        return File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path;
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

    [DllImport("libc.so.6")]
    private static extern nint dlopen(byte[] path, int flags);
}
