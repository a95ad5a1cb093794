using HyperIqa.Data.Images;
using static System.FormattableString;

namespace HyperIqa;

/// <summary>An image to score. Nothing is read until a <see cref="QualityModel"/> is given it.</summary>
public sealed class ImageSource
{
    private const string Unnamed = "the image";
    private const int ChunkBytes = 1 << 16;

    private readonly Func<ImageReadOptions, RgbImage>? decode;
    private readonly Stream? stream;

    private ImageSource(string name, Func<ImageReadOptions, RgbImage>? decode, Stream? stream = null)
    {
        Name = name;
        this.decode = decode;
        this.stream = stream;
    }

    /// <summary>What errors call it.</summary>
    public string Name { get; }

    /// <summary>An image file.</summary>
    public static ImageSource FromFile(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return new(path, options => ImageReader.Read(path, options));
    }

    /// <summary>The contents of an image file.</summary>
    public static ImageSource FromBytes(ReadOnlyMemory<byte> file, string name = Unnamed) =>
        new(name, options => ImageReader.Read(file, name, options));

    /// <summary>
    /// An image file from the stream's position to its end. The stream need not seek, and is left open.
    /// </summary>
    public static ImageSource FromStream(Stream file, string name = Unnamed)
    {
        ArgumentNullException.ThrowIfNull(file);
        return new(name, decode: null, file);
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
        return new(name, options =>
        {
            ImageReader.RequireUsableSize(width, height, name, options);
            return new RgbImage(width, height, rgb.ToArray());
        });
    }

    /// <summary>Takes in a stream's bytes, so that a slow upload holds up no thread that could be scoring.</summary>
    /// <returns>What decodes the image.</returns>
    internal async Task<Func<ImageReadOptions, RgbImage>> ReceiveAsync(int maxBytes, CancellationToken cancel)
    {
        if (stream is null)
            return decode!;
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
        return FromBytes(received.GetBuffer().AsMemory(0, (int)received.Length), Name).decode!;
    }
}
