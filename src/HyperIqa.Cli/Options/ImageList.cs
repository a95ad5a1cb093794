using HyperIqa.Data.Images;
using HyperIqa.Data.Images.Archives;
using HyperIqa.Data.Inputs;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Options;

/// <summary>For commands whose result depends on all their images, so that a mistyped path must stop them.</summary>
internal static class ImageList
{
    /// <param name="paths">Files, folders, patterns and archives.</param>
    /// <returns>Each image once, in the order given.</returns>
    public static List<string> Find(IReadOnlyList<string> paths, Func<string, bool> isOwnOutput)
    {
        var finder = new ImageFinder(isOwnOutput);
        var found = new List<ImageInput>();
        foreach (var path in paths)
        {
            var images = finder.FindAll(path);
            if (images.Find(image => image.Error is not null) is { } bad)
                throw new BiqaException($"{bad.Path}: {bad.Error}");
            if (images is [var only] && only.Path == path && !MemberPaths.Exists(path))
                throw new BiqaException($"{Wording.Quote(path)} is no file or folder. Check the path.");
            if (images.Count == 0)
                throw new BiqaException($"there are no images to take from {path}. Check the path.");
            found.AddRange(images);
        }
        return [.. found.Select(image => image.Path).DistinctBy(Path.GetFullPath)];
    }
}
