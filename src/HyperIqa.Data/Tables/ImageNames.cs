namespace HyperIqa.Data.Tables;

/// <summary>File names as tables spell them.</summary>
internal static class ImageNames
{
    private static readonly HashSet<string> Extensions = new(
        ".jpg .jpeg .jpe .jfif .png .bmp .gif .tif .tiff .webp .avif .heic .heif .jxl .jp2 .j2k .ppm .pgm".Split(' '),
        StringComparer.OrdinalIgnoreCase);

    public static bool IsImage(Cell cell) => IsImage(cell.Text);

    public static bool IsImage(string name) => Extensions.Contains(Path.GetExtension(name));

    /// <summary>With single forward slashes, and no "./".</summary>
    public static string Clean(Cell cell)
    {
        var name = cell.Unguarded.Replace('\\', '/');
        var root = name.StartsWith("//", StringComparison.Ordinal) ? "//" : name.StartsWith('/') ? "/" : "";
        return root + string.Join('/', Parts(name));
    }

    public static string[] Parts(string name) => [.. name.Split('/', '\\').Where(part => part is not ("" or "."))];

    /// <summary>True for another system's full paths too.</summary>
    public static bool IsAbsolute(string name) => name is ['/', ..] or [_, ':', '/', ..];

    public static string WithoutExtension(string name) => IsImage(name) ? name[..name.LastIndexOf('.')] : name;
}
