using System.Text;
using System.Text.RegularExpressions;
using HyperIqa.Data.Images;

namespace HyperIqa.Cli.Predict;

/// <summary>Names the files of <c>--map</c>: each inside the folder, and no two alike.</summary>
internal sealed partial class MapFolder(string folder)
{
    private const string Ending = ".map.jpg";

    // File systems stop at 255 bytes, and the ending and a temporary name must fit too.
    private const int MaxNameBytes = 200;

    private readonly string root = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
    private readonly Dictionary<string, int> uses = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Where a method's own picture goes. No map's name ends so.</summary>
    /// <param name="map">From <see cref="PathFor"/>.</param>
    public static string Beside(string map, string picture) => Path.ChangeExtension(map, $"{picture}.jpg");

    public bool Holds(string path) =>
        MapOrPicture().IsMatch(path)
        && Path.GetFullPath(path).StartsWith(root + Path.DirectorySeparatorChar, StringComparison.Ordinal);

    /// <summary>Call it for every input in order, also those of other shards, so that all shards agree.</summary>
    public string PathFor(ImageInput image)
    {
        var parts = image.Name.Split(Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar)
            .Where(part => part is not ("" or "." or ".."))
            .Select(part => Encoding.UTF8.GetByteCount(part) <= MaxNameBytes
                ? part
                : string.Concat(part.EnumerateRunes().Take(MaxNameBytes / 4)));
        var stem = string.Join(Path.DirectorySeparatorChar, parts);
        var name = stem;
        while (!uses.TryAdd(name, 1))
            name = $"{stem}.{++uses[stem]}";
        return Path.Join(folder, name + Ending);
    }

    [GeneratedRegex(@"\.map(\.[a-z]+)?\.jpg\z")]
    private static partial Regex MapOrPicture();
}
