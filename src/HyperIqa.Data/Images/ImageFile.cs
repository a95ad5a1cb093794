using HyperIqa.Data.Images.Archives;

namespace HyperIqa.Data.Images;

/// <summary>Opens what may be an image, without ever waiting on a pipe or a device.</summary>
internal static class ImageFile
{
    // Linux gives up after as many.
    private const int MaxLinks = 40;

    /// <param name="path">A file, or a member of an archive, such as <c>set.tar/a/b.jpg</c>.</param>
    /// <exception cref="UnreadableImageException">There is no ordinary file with bytes at the path.</exception>
    public static Stream Open(string path)
    {
        try
        {
            if (MemberPaths.Read(path) is { } member)
                return new MemoryStream(member, 0, member.Length, writable: false, publiclyVisible: true);
            var real = RealPath(path);
            if (Directory.Exists(real))
                throw new UnreadableImageException(ErrorKind.ImageNotFound, path, "this is a folder, not an image.");

            // Opening a pipe blocks until something writes to it. Pipes, sockets and devices all have no length.
            if (new FileInfo(real).Length == 0)
            {
                throw new UnreadableImageException(
                    ErrorKind.DamagedImage,
                    path,
                    "the file is empty, or is a pipe or a device. Save the image to a file again.");
            }
            return new FileStream(real, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new UnreadableImageException(ErrorKind.ImageNotFound, path, Explain(error, path), error);
        }
    }

    /// <summary>
    /// Whether a file met in a folder is meant as an image, by its ending or else by its first bytes. A broken
    /// <c>photo.jpg</c> is, so that it is reported and not passed over.
    /// </summary>
    public static bool IsMeantAsImage(string path)
    {
        if (ImageFormats.HasImageEnding(path))
            return true;
        try
        {
            using var file = Open(path);
            return ImageFormats.Detect(file.ReadAt(0, ImageFormats.HeadLength), path) is not null;
        }
        catch (Exception error) when (error is UnreadableImageException or IOException)
        {
            return false;
        }
    }

    /// <summary>
    /// The full path with every link followed. <see cref="File.ResolveLinkTarget"/> follows only the last part,
    /// and so misplaces a target such as <c>../a.jpg</c> under a folder that is itself a link.
    /// </summary>
    /// <exception cref="IOException">The links loop.</exception>
    public static string RealPath(string path)
    {
        var links = 0;
        return Follow("", Path.GetFullPath(path));

        string Follow(string current, string rest)
        {
            var root = Path.GetPathRoot(rest) ?? "";
            if (root.Length > 0)
                current = root;
            char[] separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];
            foreach (var part in rest[root.Length..].Split(separators, StringSplitOptions.RemoveEmptyEntries))
            {
                var next = Path.GetFullPath(Path.Join(current, part));
                var target = new FileInfo(next).LinkTarget;
                if (target is not null && ++links > MaxLinks)
                    throw new IOException("its links go round in a loop");
                current = target is null ? next : Follow(current, target);
            }
            return current;
        }
    }

    private static string Explain(Exception error, string path) => error switch
    {
        FileNotFoundException or DirectoryNotFoundException when path.Contains('\uFFFD') =>
            "the name is not valid UTF-8, so the file cannot be opened. Rename it.",
        FileNotFoundException or DirectoryNotFoundException => "there is no such file. Check the path.",
        UnauthorizedAccessException => "permission to read it is denied. Check the file's owner and mode.",
        ArgumentException or PathTooLongException => "this is not a valid path. Check it.",
        _ => $"the file cannot be opened: {error.Message.TrimEnd('.')}.",
    };
}
