using HyperIqa.Data.Images;
using HyperIqa.Data.Images.Archives;

namespace HyperIqa.Data.Inputs;

/// <summary>The images in an archive, by the rules for a folder. Damage ends them with an error.</summary>
internal static class ArchiveImages
{
    // A larger member is unpacked only if it starts as an image does.
    private const int BytesReadOnTrust = 16 << 20;

    /// <param name="file">The archive. Its path and its name start those of its members.</param>
    /// <param name="folder">The folder within the archive to keep to, or "".</param>
    public static IEnumerable<ImageInput> Find(ImageInput file, FileFilter filter, string folder = "") =>
        Find(file, () => Archive.Open(file.Path), filter, folder);

    /// <inheritdoc cref="Find(ImageInput, FileFilter, string)"/>
    public static IEnumerable<ImageInput> Find(ImageInput file, Func<Archive> open, FileFilter filter, string folder)
    {
        using var images = Read(file, open, filter, folder == "" ? "" : folder + '/').GetEnumerator();
        while (Next(images, file) is { } image)
            yield return image;
    }

    /// <summary>
    /// Makes a list of members fit to keep and to pair. They are then read by their paths, and their names lose the
    /// folders that all of them start with, so that old.zip/old/a.png goes with new.zip/new/a.png.
    /// </summary>
    public static List<ImageInput> Unwrap(List<ImageInput> images)
    {
        var names = images.Where(image => !image.IsRestOfArchive).Select(image => image.Load is null ? "" : image.Name);
        var length = SharedFolder(names).Length;
        return images.ConvertAll(
            image => image.Load is null ? image : image with { Name = image.Name[length..], Load = null });
    }

    /// <summary>The folder that all of the paths start with, with its last separator, or "".</summary>
    public static string SharedFolder(IEnumerable<string> paths)
    {
        var start = paths.DefaultIfEmpty("").Aggregate((one, next) => one[..one.AsSpan().CommonPrefixLength(next)]);
        return start[..(start.LastIndexOfAny(['/', Path.DirectorySeparatorChar]) + 1)];
    }

    /// <returns>Null at the end, which also follows an error.</returns>
    private static ImageInput? Next(IEnumerator<ImageInput> images, ImageInput file)
    {
        try
        {
            return images.MoveNext() ? images.Current : null;
        }
        catch (UnreadableImageException error)
        {
            return file with { Error = error.Cause, ErrorKind = error.Kind, IsRestOfArchive = true };
        }
    }

    private static IEnumerable<ImageInput> Read(ImageInput file, Func<Archive> open, FileFilter filter, string prefix)
    {
        using var archive = open();
        foreach (var member in archive.Members().Where(each => each.Name.StartsWith(prefix, StringComparison.Ordinal)))
        {
            var image = new ImageInput($"{file.Path}/{member.Name}", $"{file.Name}/{member.Name}".TrimStart('/'));
            if (filter.PassesOverHidden(member.Name[prefix.Length..]))
                continue;
            if (member.IsLink)
                filter.Links++;
            else if (filter.Takes(image.Path, () => MayBeImage(image, member)))
                yield return image with { Load = () => image.With(() => Contents(archive, image, member)) };
        }
    }

    /// <summary>A member that cannot be read may be one too, and so gets its error.</summary>
    private static bool MayBeImage(ImageInput image, Member member) =>
        image.With(() => Head(member)).Bytes is not { } head || ImageFormats.Detect(head, member.Name) is not null;

    private static byte[] Head(Member member) =>
        member.ReadFirst((int)Math.Min(member.Length, ImageFormats.HeadLength));

    private static byte[] Contents(Archive archive, ImageInput image, Member member) =>
        member.Length is > BytesReadOnTrust and <= Archive.MaxImageBytes && !MayBeImage(image, member)
            ? Head(member)
            : archive.Read(member);
}
