using System.Runtime.InteropServices;
using HyperIqa.Data.Images;
using static System.FormattableString;

namespace HyperIqa;

/// <summary>An image to score. Nothing is read until a <see cref="QualityModel"/> is given it.</summary>
public sealed class ImageSource
{
    private const string Unnamed = OpenedImage.Unnamed;
    private const int ChunkBytes = 1 << 16;

    private readonly Func<ImageReadOptions, OpenedImage>? open;
    private readonly Stream? stream;

    private ImageSource(string name, Func<ImageReadOptions, OpenedImage>? open = null, Stream? stream = null)
    {
        Name = name;
        this.open = open;
        this.stream = stream;
    }

    /// <summary>What errors call it.</summary>
    public string Name { get; }

    /// <summary>The image, where the caller has opened it and will close it.</summary>
    internal OpenedImage? Opened { get; private init; }

    /// <summary>The one page or frame to score, from 0. Null for all of them.</summary>
    internal int? Frame { get; private init; }

    /// <summary>An image file.</summary>
    public static ImageSource FromFile(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return new(path, limits => OpenedImage.Open(path, limits));
    }

    /// <summary>The contents of an image file.</summary>
    public static ImageSource FromBytes(ReadOnlyMemory<byte> file, string name = Unnamed) =>
        new(name, limits => OpenedImage.Open(file, name, limits));

    /// <summary>
    /// An image file from the stream's position to its end. The stream need not seek, and is left open. What it
    /// throws becomes the inner exception of a <see cref="BiqaException"/>.
    /// </summary>
    public static ImageSource FromStream(Stream file, string name = Unnamed)
    {
        ArgumentNullException.ThrowIfNull(file);
        return new(name, stream: file);
    }

    /// <summary>Upright sRGB pixels: red, green and blue bytes, row by row from the top, with no padding.</summary>
    /// <exception cref="ArgumentException">The length is not width × height × 3.</exception>
    public static ImageSource FromPixels(ReadOnlyMemory<byte> rgb, int width, int height, string name = Unnamed)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(width);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(height);
        if (rgb.Length != 3.0 * width * height)
        {
            throw new ArgumentException(
                Invariant($"{width}×{height} pixels take {3.0 * width * height:0} bytes of RGB, and not {rgb.Length}."),
                nameof(rgb));
        }
        return new(name, limits => OpenedImage.Of(new RgbImage(width, height, AsArray(rgb)), name, limits));
    }

    /// <summary>The models that score it in turn share its header and its decoding.</summary>
    internal static ImageSource Of(OpenedImage image, int? frame = null) =>
        new(image.Name) { Opened = image, Frame = frame };

    /// <summary>Reads the header. It is for a source that is neither a stream nor <see cref="Opened"/>.</summary>
    internal OpenedImage Open(ImageReadOptions limits) => open!(limits);

    /// <summary>Takes in a stream's bytes, so that a slow upload holds up no thread that could be scoring.</summary>
    /// <returns>A source that can be decoded.</returns>
    internal async Task<ImageSource> ReceiveAsync(int maxBytes, CancellationToken cancel)
    {
        if (stream is null)
            return this;
        using var received = new MemoryStream();
        var chunk = new byte[ChunkBytes];
        for (int count; (count = await ReadAsync(stream, chunk, cancel).ConfigureAwait(false)) > 0;)
        {
            if (received.Length + count > maxBytes)
            {
                throw new UnreadableImageException(
                    ErrorKind.ImageTooLarge,
                    Name,
                    Invariant($"it is over the limit of {maxBytes} bytes. Shrink it, or raise MaxStreamBytes."));
            }
            received.Write(chunk, 0, count);
        }
        return FromBytes(received.GetBuffer().AsMemory(0, (int)received.Length), Name);
    }

    private static byte[] AsArray(ReadOnlyMemory<byte> bytes) =>
        MemoryMarshal.TryGetArray(bytes, out var part) && part.Array!.Length == part.Count
            ? part.Array
            : bytes.ToArray();

    private async Task<int> ReadAsync(Stream source, byte[] chunk, CancellationToken cancel)
    {
        try
        {
            // Some streams take no notice of the token.
            return await source.ReadAsync(chunk, cancel).AsTask().WaitAsync(cancel).ConfigureAwait(false);
        }
        catch (Exception error)
        {
            // A stream's own time limit is an OperationCanceledException too, but concerns this image alone.
            cancel.ThrowIfCancellationRequested();
            throw new UnreadableImageException(
                ErrorKind.ImageNotFound,
                Name,
                $"its stream cannot be read ({error.Message.TrimEnd('.')}). Send the image again.",
                error);
        }
    }
}
