using System.Text;
using HyperIqa.Data.Images;
using HyperIqa.Data.Images.Archives;

namespace HyperIqa.Data.Inputs;

/// <summary>The images on standard input: a tar stream, PPM frames or one image, told by the first bytes.</summary>
internal static class StandardInput
{
    /// <summary>What the command line and the rows call it.</summary>
    public const string Name = "-";

    // So many of a file's first bytes do not come again in it by chance.
    private const int MarkBytes = 16;

    /// <summary>Each image is given as soon as it has arrived.</summary>
    public static IEnumerable<ImageInput> Find(Stream input, FileFilter filter)
    {
        var stream = new PeekableStream(input);
        if (stream.Peek(1).IsEmpty)
            return [];
        if (PpmFrames.Starts(stream))
            return PpmFrames.Read(stream, Name);
        var head = stream.Peek(TarHeader.BlockBytes);
        return Archive.IsGzip(head) || TarHeader.IsHeader(head) || TarHeader.IsPadding(head)
            ? ArchiveImages.Find(new ImageInput(Name, ""), () => new TarMembers(stream, Name), filter, folder: "")
            : [new ImageInput(Name, "stdin").With(() => ReadImage(stream))];
    }

    private static byte[] ReadImage(PeekableStream stream)
    {
        var head = stream.Peek(ImageFormats.HeadLength);
        if (ImageFormats.Detect(head, Name) is null)
            throw Refusal(head);

        var file = new MemoryStream();
        var chunk = new byte[1 << 16];
        for (int count; (count = stream.Read(chunk)) > 0;)
            file.Write(chunk, 0, file.Length + count <= Archive.MaxImageBytes ? count : throw Archive.TooLarge(Name));
        var bytes = file.ToArray();
        return !IsSeveral(bytes) ? bytes : throw new UnreadableImageException(
            ErrorKind.UnsupportedImage,
            Name,
            "these are several images, one after another. Send them as a tar stream, or give ffmpeg -c:v ppm.");
    }

    /// <summary>Whether the file starts again. A decoder would show its first image, and hide the rest.</summary>
    private static bool IsSeveral(ReadOnlySpan<byte> file)
    {
        if (file.Length < MarkBytes)
            return false;
        if (file is not [0xFF, 0xD8, ..])
            return file[1..].IndexOf(file[..MarkBytes]) >= 0;

        // A JPEG may hold a thumbnail, and a camera's may be followed by others that its MPF segment lists.
        ReadOnlySpan<byte> endAndStart = [0xFF, 0xD9, .. file[..4]];
        return file.IndexOf(endAndStart) >= 0 && file.IndexOf("MPF\0"u8) < 0;
    }

    private static BiqaException Refusal(ReadOnlySpan<byte> head)
    {
        if (Path.Exists(Encoding.UTF8.GetString(head).Split('\r', '\n', '\0')[0]))
            return new BiqaException("standard input has paths, and - is for images. To read paths, pass --from -.");
        var cause = Archive.IsZip(head) ? "a zip archive cannot be read from a pipe. Name its file."
            : OtherFormats.AdviceForPipe(head) ?? ImageFormats.Explain(head, Name);
        return new UnreadableImageException(ErrorKind.UnsupportedImage, Name, cause);
    }
}
