using System.Runtime.InteropServices;
using System.Runtime.Loader;

namespace HyperIqa.Cli.Serve;

/// <summary>
/// Finds ASP.NET Core when <c>biqa serve</c> needs it. Tool.props keeps it out of the program's own list of runtimes,
/// since every command would then need it installed, and would wait for it to be found.
/// </summary>
internal static class AspNetRuntime
{
    /// <summary>Call it before any method that uses ASP.NET Core's types.</summary>
    public static void Require()
    {
        // A self-contained build has it beside the program.
        if (File.Exists(Path.Combine(AppContext.BaseDirectory, "Microsoft.AspNetCore.dll")))
            return;
        var major = Environment.Version.Major;
        var versions = new DirectoryInfo(
            Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", "Microsoft.AspNetCore.App"));
        var newest = (versions.Exists ? versions.GetDirectories($"{major}.*") : [])
            .MaxBy(folder => Version.TryParse(folder.Name, out var version) ? version : new Version())
            ?? throw new BiqaException(
                $"biqa serve needs the ASP.NET Core {major} runtime, and there is none in {versions.FullName}. "
                + "Install it from https://dot.net, or use biqa's Python package, which holds it.");
        AssemblyLoadContext.Default.Resolving += (context, assembly) =>
            Path.Combine(newest.FullName, $"{assembly.Name}.dll") is var path && File.Exists(path)
                ? context.LoadFromAssemblyPath(path)
                : null;
    }
}
