using System.Runtime.InteropServices;
using ImageMagick;

namespace HyperIqa.Data.Images;

/// <summary>
/// An image whose header has been read and accepted. It gives the pixels that a viewer would show, and keeps those
/// that it decoded last for its next reader. One thread uses it at a time.
/// </summary>
internal sealed class OpenedImage : IDisposable
{
    /// <summary>What messages call an image that has no name.</summary>
    public const string Unnamed = "the image";

    private const long LargePixels = 50_000_000;

    // A longer file is read as a stream, so that its header is judged before the rest is in memory.
    private const long MaxBufferedBytes = 64 << 20;

    private static readonly Lock LargeImage = new();

    // A JPEG that its decoder shrinks is kept apart for each factor, so a reader gets the pixels that it would alone.
    private readonly Dictionary<int, DecodedImage> byReduction = [];
    private readonly Stream? stream;
    private readonly Decoder? decoder;

    private OpenedImage(string name, (long Width, long Height) size, Stream? stream = null, Decoder? decoder = null)
    {
        Name = name;
        Size = ((int)size.Width, (int)size.Height);
        this.stream = stream;
        this.decoder = decoder;
    }

    /// <summary>What messages call it.</summary>
    public string Name { get; }

    /// <summary>The size of the first page or frame as stored, before any turn.</summary>
    public (int Width, int Height) Size { get; }

    /// <summary>Such images are taken one at a time, so that memory does not grow with the threads.</summary>
    public bool IsLarge => (long)Size.Width * Size.Height >= LargePixels;

    /// <summary>How many pages or frames it has. Previews, masks and a pyramid's smaller levels do not count.</summary>
    public int FrameCount => decoder?.FrameCount ?? 1;

    /// <summary>For how many seconds each frame of an animation is shown. Null for a still picture or pages.</summary>
    public IReadOnlyList<double>? Durations => decoder?.Durations;

    public bool IsAnimation => Durations is not null;

    /// <summary>The decoder's complaints about the pixel data that has been read so far.</summary>
    public IReadOnlyList<string> Warnings => decoder?.Warnings ?? [];

    /// <exception cref="UnreadableImageException">The file is missing, or is refused for its header.</exception>
    public static OpenedImage Open(string path, ImageReadOptions limits) => Open(new ImageInput(path, path), limits);

    public static OpenedImage Open(ImageInput input, ImageReadOptions limits)
    {
        var file = input.Open();
        if (file is MemoryStream || file.Length > MaxBufferedBytes)
            return Open(file, input.Path, limits);
        using (file)
            return Open(Explained(input.Path, null, () => file.ReadAt(0, (int)file.Length)), input.Path, limits);
    }

    public static OpenedImage Open(ReadOnlyMemory<byte> bytes, string name, ImageReadOptions limits)
    {
        var whole = MemoryMarshal.TryGetArray(bytes, out var part) && part.Offset == 0 ? part.Array! : bytes.ToArray();
        return Open(new MemoryStream(whole, 0, bytes.Length, writable: false, publiclyVisible: true), name, limits);
    }

    /// <param name="stream">It must seek. It is closed with the image, or at once if the image is refused.</param>
    public static OpenedImage Open(Stream stream, string name, ImageReadOptions limits)
    {
        try
        {
            var decoder = Explained(name, decoder: null, () => Decoder.For(stream, name));
            var size = Explained(name, decoder, decoder.ReadSize);
            limits.RequireUsableSize(size.Width, size.Height, name);
            return new OpenedImage(name, size, stream, decoder);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>For pixels that need no decoding.</summary>
    public static OpenedImage Of(RgbImage pixels, string name, ImageReadOptions limits)
    {
        limits.RequireUsableSize(pixels.Width, pixels.Height, name);
        return new OpenedImage(name, (pixels.Width, pixels.Height)) { byReduction = { [1] = new(pixels, 1) } };
    }

    /// <param name="frame">From 0. An animation is quickest to read in rising order.</param>
    /// <exception cref="UnreadableImageException">The pixels are damaged, or of an unsupported kind.</exception>
    public SizedImage Read(ImageReadOptions options, int frame = 0) => Explained(Name, decoder, () =>
    {
        if (!IsLarge)
            return Decode(options);
        lock (LargeImage)
            return Decode(options);
    });

    /// <summary>Does work on one page or frame. If there are several, an error says which it was.</summary>
    public T AtFrame<T>(int frame, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (UnreadableImageException error) when (FrameCount > 1)
        {
            var place = $"{(IsAnimation ? "frame" : "page")} {frame + 1} of {FrameCount}";
            throw new UnreadableImageException(Name, $"{place}: {error.Cause}", error);
        }
    }

    public void Dispose() => stream?.Dispose();

    /// <summary>Does a step of the reading, and says in the user's terms why it failed.</summary>
    private static T Explained<T>(string name, Decoder? decoder, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception error) when (error is OutOfMemoryException or MagickResourceLimitErrorException)
        {
            throw new UnreadableImageException(
                ErrorKind.ImageTooLarge, name, "there is not enough memory for it. Shrink it first.", error);
        }
        catch (MagickException error) when (decoder is not null)
        {
            throw decoder.Explain(error);
        }
        catch (IOException error)
        {
            throw new UnreadableImageException(
                ErrorKind.ImageNotFound, name, $"the file cannot be read: {error.Message}", error);
        }
    }

    private SizedImage Decode(ImageReadOptions options)
    {
        var (width, height) = Size;
        var target = options.SizeFor(width, height);
        var isSharp = options.SharpSize is not null;
        var wanted = decoder is JpegDecoder && (options.IsPreview || isSharp)
            ? Resampler.Reduction(Math.Min(width, height), Math.Min(target.Width, target.Height))
            : 1;
        if (!byReduction.TryGetValue(wanted, out var decoded))
            byReduction[wanted] = decoded = decoder!.ReadPixels(width, height, wanted);
        var (image, orientation, reduction) = decoded;
        if (reduction == 1)
            return SizedImage.Of(Upright.Turn(image, orientation), options);

        // The last row and column of a reduced JPEG are partly padding, which the extent leaves out.
        var extent = ((double)width / reduction, (double)height / reduction);
        var shrunk = isSharp
            ? Resampler.ResizeSharply(image, target.Width, target.Height, extent)
            : Resampler.Resize(image, target.Width, target.Height, extent);
        var pixels = Upright.Turn(shrunk, orientation);
        return Upright.SwapsSides(orientation) ? new(pixels, height, width) : new(pixels, width, height);
    }
}
