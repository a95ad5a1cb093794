using HyperIqa.Data.Images;
using HyperIqa.Data.Images.Archives;
using HyperIqa.Data.Inputs;
using HyperIqa.Data.Tables;

namespace HyperIqa.Core.Experiments.Comparing;

/// <param name="Reference">Null when the image has none, and then <paramref name="Error"/> says why.</param>
internal sealed record ComparedPair(string Path, string? Reference, string? Error = null);

/// <summary>The images of a comparison in input order, each with its reference.</summary>
/// <param name="Warnings">What was left out.</param>
internal sealed record Pairing(IReadOnlyList<ComparedPair> Pairs, IReadOnlyList<string> Warnings)
{
    /// <param name="reference">One file for all the images, or a folder in which each has one of its own name.</param>
    /// <param name="paths">Files, folders and patterns.</param>
    /// <param name="suffix">What the images' names have and their references' lack: the _x4 of cat_x4.png.</param>
    public static Pairing Of(string reference, IReadOnlyList<string> paths, string? suffix = null)
    {
        if (!ImageFinder.Exists(reference))
            throw new BiqaException($"{reference}: there is no such file or folder. The reference comes first.");
        var finder = new ImageFinder(_ => false);
        var folder = ImageFinder.HoldsImages(reference)
            ? new ReferenceFolder(reference, [.. finder.FindAll(reference)])
            : null;

        var (pairs, warnings) = (new List<ComparedPair>(), new List<string>());
        foreach (var path in paths)
        {
            var before = pairs.Count;
            var isFolder = ImageFinder.HoldsImages(path);
            pairs.AddRange(finder.FindAll(path).Select(image =>
                image.Error is not null ? new ComparedPair(image.Path, null, image.Error)
                : folder is null ? new ComparedPair(image.Path, reference)
                : folder.Pair(image.Path, name: isFolder ? image.Name : image.Path, suffix)));
            if (pairs.Count == before)
                warnings.Add($"there are no images in {path}.");
        }
        if (pairs.Count == 0)
            throw new BiqaException($"there are no images in {Wording.List(paths)}. Check the path.");
        if (finder.Filter.PassedOver > 0)
            warnings.Add($"passed over {Wording.Count(finder.Filter.PassedOver, "file")}: hidden, or not images.");

        // Someone who names a few files knows that the other references go unused.
        var unused = folder?.Paths.Except(pairs.Select(pair => pair.Reference)).OfType<string>().ToList() ?? [];
        if (unused.Count > 0 && paths.Any(ImageFinder.HoldsImages))
            warnings.Add($"no image goes with {Wording.List(unused)}.");
        return new Pairing(pairs, warnings);
    }

    private sealed class ReferenceFolder
    {
        private readonly string folder;
        private readonly NameIndex index;

        public ReferenceFolder(string folder, ImageInput[] images)
        {
            if (images.FirstOrDefault(image => image.Error is not null) is { } fault)
                throw new BiqaException($"{fault.Path}: {fault.Error}");
            if (images.Length == 0)
                throw new BiqaException($"there are no reference images in {folder}. Check the path.");
            this.folder = folder;
            index = new NameIndex(images, suffixes: []);
            Paths = [.. images.Select(image => image.Path)];
        }

        public IReadOnlyList<string> Paths { get; }

        public ComparedPair Pair(string path, string name, string? suffix)
        {
            if (!File.Exists(path) && MemberPaths.Split(path) is null)
                return new ComparedPair(path, null, "there is no such file or folder. Check the path.");
            string[] named = [.. index.Find(name, suffix is null ? [] : [suffix]).Select(at => Paths[at])];
            if (named.Length == 1)
                return new ComparedPair(path, named[0]);
            if (named.Length > 1)
                return new(path, null, $"its reference could be any of {Wording.List(named)}. Keep only one.");
            var remedy = index.LikelySuffix(name) is { } likely
                ? $"To pair it without its {Wording.Quote(likely)}, pass that as --suffix."
                : "Add one, or rename this.";
            return new ComparedPair(path, null, $"{folder} has no image of this name. {remedy}");
        }
    }
}
