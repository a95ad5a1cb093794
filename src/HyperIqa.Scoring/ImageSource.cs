using HyperIqa.Data.Images;
using HyperIqa.Scoring.Methods;
using static System.FormattableString;

namespace HyperIqa;

/// <summary>An image to score. Nothing is read until a <see cref="QualityModel"/> is given it.</summary>
public sealed class ImageSource
{
    private const string Unnamed = "the image";
    private const int ChunkBytes = 1 << 16;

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
        return new(
            path, options => ImageReader.ReadSized(path, options), limits => ImageReader.CountPixels(path, limits));
    }

    /// <summary>The contents of an image file.</summary>
    public static ImageSource FromBytes(ReadOnlyMemory<byte> file, string name = Unnamed) => new(
        name,
        options => ImageReader.ReadSized(file, name, options),
        limits => ImageReader.CountPixels(file, name, limits));

    /// <summary>
    /// An image file from the stream's position to its end. The stream need not seek, and is left open.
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
        for (int count; (count = await stream.ReadAsync(chunk, cancel).ConfigureAwait(false)) > 0;)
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
}
