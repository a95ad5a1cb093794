using HyperIqa.Data.Images;
using HyperIqa.Scoring.Methods;
using static System.FormattableString;

namespace HyperIqa;

/// <summary>An image to score. Nothing is read until a <see cref="QualityModel"/> is given it.</summary>
public sealed class ImageSource
{
    private const string Unnamed = ImageReader.Unnamed;
    private const int ChunkBytes = 1 << 16;
    private const int SmallFileBytes = 1 << 20;

    private readonly ImageDecoder? decode;
    private readonly Func<ImageReadOptions, long>? countPixels;
    private readonly Stream? stream;

    private ImageSource(string name, ImageDecoder decode, Func<ImageReadOptions, long> countPixels)
    {
        Name = name;
        this.decode = decode;
        this.countPixels = countPixels;
    }

    private ImageSource(string name, Stream stream)
    {
        Name = name;
        this.stream = stream;
    }

    /// <summary>What errors call it.</summary>
    public string Name { get; }

    /// <summary>An image file.</summary>
    public static ImageSource FromFile(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return FromFile(path, shared: null);
    }

    /// <summary>The contents of an image file.</summary>
    public static ImageSource FromBytes(ReadOnlyMemory<byte> file, string name = Unnamed) => new(
        name,
        options => ImageReader.ReadSized(file, name, options),
        limits => Plausible(ImageReader.CountPixels(file, name, limits), () => file.Length, name, limits));

    /// <summary>
    /// An image file from the stream's position to its end. The stream need not seek, and is left open. What it
    /// throws becomes the inner exception of a <see cref="BiqaException"/>.
    /// </summary>
    public static ImageSource FromStream(Stream file, string name = Unnamed)
    {
        ArgumentNullException.ThrowIfNull(file);
        return new(name, file);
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
        return new(name, options => SizedImage.Of(new RgbImage(width, height, rgb.ToArray()), options), limits =>
        {
            ImageReader.RequireUsableSize(width, height, name, limits);
            return (long)width * height;
        });
    }

    /// <param name="shared">Lets the models that score it in turn share its decoding.</param>
    internal static ImageSource FromFile(string path, SharedDecoding? shared) => new(
        path,
        options => ImageReader.ReadSized(path, options with { Shared = shared }),
        limits => Plausible(ImageReader.CountPixels(path, limits), () => LengthOf(path), path, limits));

    /// <summary>Throws if the header is enough to refuse the image. A stream must have been received.</summary>
    internal long CountPixels(ImageReadOptions limits) => countPixels!(limits);

    /// <summary>Call <see cref="CountPixels"/> first.</summary>
    internal SizedImage Decode(ImageReadOptions options) => decode!(options);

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

    private static long LengthOf(string path)
    {
        using var file = ImageFile.Open(path);
        return file.Length;
    }

    /// <summary>Refuses a small file that would take long to decode, unless the limit has been raised.</summary>
    private static long Plausible(long pixels, Func<long> countBytes, string name, ImageReadOptions limits)
    {
        const double usualLimit = ImageReadOptions.DefaultMaxMegapixels;
        if (pixels < ImageReader.LargePixels || limits.MaxMegapixels > usualLimit || countBytes() >= SmallFileBytes)
            return pixels;
        var remedy = limits.LimitOption is { } option ? Invariant($", or set {option} above {usualLimit}") : "";
        throw new UnreadableImageException(
            ErrorKind.ImageTooLarge,
            name,
            Invariant($"{pixels / 1e6:0} megapixels are too many for a file of under a megabyte. Shrink it{remedy}."));
    }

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
