using static System.Environment;

namespace HyperIqa.Scoring.ModelFiles.Downloads;

/// <summary>Where downloads are kept: <c>$BIQA_CACHE</c>, or the user's cache folder. It may not exist yet.</summary>
internal static class CacheFolder
{
    public static string Path =>
        System.IO.Path.GetFullPath(Variable("BIQA_CACHE") ?? System.IO.Path.Combine(UserCache(), "biqa"));

    private static string UserCache()
    {
        if (OperatingSystem.IsWindows())
            return GetFolderPath(SpecialFolder.LocalApplicationData);
        var home = GetFolderPath(SpecialFolder.UserProfile, SpecialFolderOption.DoNotVerify);
        return OperatingSystem.IsMacOS()
            ? System.IO.Path.Combine(home, "Library", "Caches")
            : Variable("XDG_CACHE_HOME") ?? System.IO.Path.Combine(home, ".cache");
    }

    private static string? Variable(string name) =>
        GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
}
