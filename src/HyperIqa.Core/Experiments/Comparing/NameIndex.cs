using HyperIqa.Data.Images;
using HyperIqa.Data.Tables;

namespace HyperIqa.Core.Experiments.Comparing;

/// <summary>Finds the image that goes with a name, whatever the extensions.</summary>
/// <param name="suffixes">Left off the names of <paramref name="images"/>.</param>
internal sealed class NameIndex(IReadOnlyList<ImageInput> images, IReadOnlyList<string> suffixes)
{
    private readonly ILookup<string, int> byStem =
        Enumerable.Range(0, images.Count).ToLookup(at => Stem(images[at].Name, suffixes));

    /// <summary>Without the extension, and without the longest of <paramref name="suffixes"/> that ends it.</summary>
    public static string Stem(string name, IReadOnlyList<string> suffixes)
    {
        // macOS writes an accent as a letter and a mark, and other systems as one character.
        var stem = Accents.Join(Path.ChangeExtension(name, null).Replace(Path.DirectorySeparatorChar, '/'));
        var length = stem.Length;
        foreach (var suffix in suffixes.Select(Accents.Join))
        {
            if (stem.EndsWith(suffix, StringComparison.Ordinal))
                length = Math.Min(length, stem.Length - suffix.Length);
        }
        return stem[..length];
    }

    /// <summary>
    /// q50/cat.jpg and q90/cat.jpg both find cat.png: the image whose name matches most of the end of
    /// <paramref name="name"/>. The extension counts only to settle a tie.
    /// </summary>
    /// <returns>Places in the list of images. Several are a tie.</returns>
    public int[] Find(string name, IReadOnlyList<string> suffixesOfName)
    {
        var end = Stem(name, suffixesOfName);
        while (!byStem.Contains(end) && end.IndexOf('/') is >= 0 and var slash)
            end = end[(slash + 1)..];
        int[] found = [.. byStem[end]];
        return found.Length > 1
            && Array.FindAll(found, at => Path.GetExtension(images[at].Name) == Path.GetExtension(name)) is [var only]
            ? [only]
            : found;
    }

    /// <summary>The _x4 of cat_x4.png, if there is an image cat. Null where no suffix suggests itself.</summary>
    public string? LikelySuffix(string name)
    {
        var stem = Stem(name, []);
        for (var at = stem.Length - 1; at > 0 && stem[at] != '/'; at--)
        {
            var startsWord = !char.IsLetterOrDigit(stem[at]) || (stem[at] == 'x' && char.IsDigit(stem[at - 1]));
            if (startsWord && Find(name, [stem[at..]]).Length > 0)
                return stem[at..];
        }
        return null;
    }
}
