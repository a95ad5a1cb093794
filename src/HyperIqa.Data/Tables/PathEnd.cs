namespace HyperIqa.Data.Tables;

/// <summary>Compares paths from their ends, since two tools seldom agree on how they start.</summary>
internal static class PathEnd
{
    /// <summary>How many last parts are alike, in any letter case. One file name may lack its extension.</summary>
    public static int Shared(string first, string second)
    {
        if (ImageNames.IsImage(first) != ImageNames.IsImage(second))
            (first, second) = (ImageNames.WithoutExtension(first), ImageNames.WithoutExtension(second));
        return Enumerable.Reverse(ImageNames.Parts(first))
            .Zip(Enumerable.Reverse(ImageNames.Parts(second)), StringComparer.OrdinalIgnoreCase.Equals)
            .TakeWhile(alike => alike)
            .Count();
    }

    /// <summary>Higher for a surer match, and 0 unless one of the two names is the end of the other.</summary>
    /// <param name="imageName">The image as its labels name it.</param>
    /// <param name="imagePath">Where its file is.</param>
    public static int Fit(string imageName, string imagePath, string name)
    {
        var needed = Math.Min(Length(imageName), Length(name));
        var shared = Math.Max(Shared(imageName, name), Shared(imagePath, name));
        if (shared == 0 || shared < needed)
            return 0;
        var sameCase = name.EndsWith(imageName, StringComparison.Ordinal);
        return 4 * shared + (name == imageName ? 2 : 0) + (sameCase ? 1 : 0);
    }

    private static int Length(string name) => ImageNames.Parts(name).Count(part => part != "..");

    /// <summary>Keeps matching fast where thousands of folders each hold a "frame.png".</summary>
    internal sealed class Index<T>(IReadOnlyList<T> items, Func<T, string> nameOf)
    {
        private readonly ILookup<string, T> byFolder =
            items.ToLookup(item => Folder(nameOf(item)), StringComparer.OrdinalIgnoreCase);

        /// <summary>The items whose last folder does not rule out a match with <paramref name="name"/>.</summary>
        public IEnumerable<T> Near(string name) =>
            Folder(name) is { Length: > 0 } folder ? byFolder[folder].Concat(byFolder[""]) : items;

        private static string Folder(string name) =>
            ImageNames.Parts(name) is [.., not ".." and var last, _] ? last : "";
    }
}
