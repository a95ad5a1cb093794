using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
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

    /// <summary>Whether <see cref="Load"/> has been called and has worked.</summary>
    public static bool IsLoaded => Loaded.IsValueCreated;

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

    private static string Locate() =>
        Environment.GetEnvironmentVariable(FolderVariable) is { Length: > 0 } own ? UsersOwn(own) : Bundled("torch");

    private static string LoadOnce()
    {
        var own = Environment.GetEnvironmentVariable(FolderVariable);
        var libtorch = Locate();
        var bindings = Bundled("LibTorchSharp");
        try
        {
            NativeLibrary.Load(libtorch);
            if (!NativeLibrary.TryLoad(bindings, out _))
                LoadMended(bindings);
        }
        catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
        {
            var cause = error.Message.Split('\n', StringSplitOptions.RemoveEmptyEntries)[^1].Trim();
            var next = string.IsNullOrEmpty(own)
                ? "Install biqa again. On Linux it needs glibc 2.34 and libstdc++ from GCC 12, or later ones."
                : $"Point {FolderVariable} at libtorch 2.10 for this platform, or unset it.";
            throw new BiqaException($"{libtorch} does not load: {cause}. {next}", error);
        }
        return libtorch;
    }

    /// <summary>
    /// The mended copy lives in memory, so nothing needs to be writable. TorchSharp finds it by SONAME.
    /// </summary>
    private static void LoadMended(string path)
    {
        var library = File.ReadAllBytes(path);
        if (OperatingSystem.IsLinux() && ElfVersions.TryMakeOptional(library, NeedlessVersion))
        {
            const uint closeOnExec = 1;
            var descriptor = memfd_create([.. "libLibTorchSharp.so\0"u8], closeOnExec);
            if (descriptor < 0)
                throw new DllNotFoundException("the system refused memfd_create");
            // It stays open: the loader would take a later library with the same number for this one.
            using var file = new SafeFileHandle(descriptor, ownsHandle: false);
            RandomAccess.Write(file, library, 0);
            path = $"/proc/self/fd/{descriptor}";
        }
        NativeLibrary.Load(path);
    }

    private static string UsersOwn(string place)
    {
        var name = FileName("torch");
        var found = Array.Find([Path.Combine(place, "lib", name), Path.Combine(place, name), place], File.Exists);
        return Path.GetFullPath(found ?? throw new BiqaException(
            $"{FolderVariable} is {place}, which holds no {name}. "
            + "Point it at an unpacked libtorch 2.10, or unset it."));
    }

    private static string Bundled(string library)
    {
        var folders = (AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") as string ?? "")
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Append(AppContext.BaseDirectory);
        return folders.Select(folder => Path.Combine(folder, FileName(library))).FirstOrDefault(File.Exists)
            ?? throw new BiqaException(
                $"{FileName(library)} is missing from {AppContext.BaseDirectory}. Install biqa again. "
                + "A program of your own needs the package libtorch-cpu-linux-x64, -win-x64 or -osx-arm64, 2.10.0.");
    }

    private static string FileName(string library) =>
        OperatingSystem.IsWindows()
            ? $"{library}.dll"
            : OperatingSystem.IsMacOS() ? $"lib{library}.dylib" : $"lib{library}.so";

    [DllImport("libc.so.6")]
    private static extern int memfd_create(byte[] name, uint flags);
}
