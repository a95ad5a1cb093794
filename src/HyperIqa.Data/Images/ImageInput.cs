namespace HyperIqa.Data.Images;

/// <summary>One image to score: a file, a member of an archive, or a part of standard input.</summary>
/// <param name="Path">As the user wrote it, or the folder or archive as they wrote it and the rest.</param>
/// <param name="Name">The part of the path below the folder or archive that the user named, or the file name.</param>
/// <param name="Error">Why there is nothing to read, where that is known already.</param>
internal sealed record ImageInput(string Path, string Name, string? Error = null)
{
    /// <summary>The kind of <see cref="Error"/>, if there is one.</summary>
    public ErrorKind ErrorKind { get; init; } = ErrorKind.ImageNotFound;

    /// <summary>Whether it stands for a pattern that matches no image.</summary>
    public bool MatchesNothing { get; init; }

    /// <summary>The contents of its file, if a stream has brought them. Otherwise it is read by its path.</summary>
    public byte[]? Bytes { get; init; }

    /// <summary>Whether it stands for all the images that damage to an archive may have lost.</summary>
    public bool IsRestOfArchive { get; init; }

    /// <summary>
    /// For an image that a stream has reached, gives the same input with its <see cref="Bytes"/> or its
    /// <see cref="Error"/>. Call it before taking the next input. A member that is not loaded is never unpacked.
    /// </summary>
    public Func<ImageInput>? Load { get; init; }

    /// <summary>Gives the same input with the bytes of <paramref name="read"/>, or the error it throws.</summary>
    public ImageInput With(Func<byte[]> read)
    {
        try
        {
            return this with { Bytes = read() };
        }
        catch (UnreadableImageException error)
        {
            return this with { Error = error.Cause, ErrorKind = error.Kind };
        }
    }

    /// <summary>Gives the contents of its file as a stream that can seek. Any thread may call it, many times.</summary>
    /// <exception cref="UnreadableImageException">It has an <see cref="Error"/>, or cannot be opened.</exception>
    public Stream Open() =>
        Error is not null ? throw new UnreadableImageException(ErrorKind, Path, Error)
        : Bytes is not null ? new MemoryStream(Bytes, 0, Bytes.Length, writable: false, publiclyVisible: true)
        : ImageFile.Open(Path);
}
