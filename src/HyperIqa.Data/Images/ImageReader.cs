using System.Runtime.InteropServices;
using ImageMagick;
using static System.FormattableString;

namespace HyperIqa.Data.Images;

/// <summary>Turns a user's file into the pixels that a viewer would show. Safe to call from many threads.</summary>
internal static class ImageReader
{
    /// <summary>Images this large are decoded one at a time, so that memory does not grow with the threads.</summary>
    public const long LargePixels = 50_000_000;

    /// <summary>What messages call an image that has no name.</summary>
    public const string Unnamed = "the image";

    // A longer file is read as a stream, so that its header is judged before the rest is in memory.
    private const long MaxBufferedBytes = 64 << 20;

    // One .NET array holds the pixels, at three bytes each.
    private const double CeilingMegapixels = 700;

    // Scoring enlarges an image to about this short side, which would turn a strip of 60000×2 into 1,500 megapixels.
    private const int ThinSide = 224;
    private const int MaxThinAspectRatio = 100;

    private static readonly Lock LargeImage = new();

    /// <exception cref="UnreadableImageException">The file is missing, damaged, unsupported or too large.</exception>
    public static RgbImage Read(string path, ImageReadOptions? options = null) => ReadSized(path, options).Pixels;

    /// <summary>As <see cref="Read(string, ImageReadOptions)"/>, with the size before shrinking.</summary>
    public static SizedImage ReadSized(string path, ImageReadOptions? options) =>
        DeviceSlot.GiveUp(() => ReadFile(path, options));

    /// <param name="name">What messages call the image.</param>
    public static RgbImage Read(ReadOnlyMemory<byte> bytes, string name, ImageReadOptions? options = null) =>
        ReadSized(bytes, name, options).Pixels;

    public static SizedImage ReadSized(ReadOnlyMemory<byte> bytes, string name, ImageReadOptions? options)
    {
        using var stream = StreamOf(bytes);
        return Read(stream, name, options ?? new());
    }

    /// <inheritdoc cref="CountPixels(string, ImageReadOptions)"/>
    public static long CountPixels(ReadOnlyMemory<byte> bytes, string name, ImageReadOptions options)
    {
        using var stream = StreamOf(bytes);
        return AfterHeader(stream, name, options, (_, width, height) => (long)width * height);
    }

    /// <summary>Reads the header alone, and throws if that is enough to refuse the file.</summary>
    public static long CountPixels(string path, ImageReadOptions options)
    {
        using var file = ImageFile.Open(path);
        return AfterHeader(file, path, options, (_, width, height) => (long)width * height);
    }

    /// <summary>The size as stored, before any turn. It throws if the header is enough to refuse the file.</summary>
    public static (int Width, int Height) ReadSize(string path, ImageReadOptions options)
    {
        using var file = ImageFile.Open(path);
        return AfterHeader(file, path, options, (_, width, height) => (width, height));
    }

    private static MemoryStream StreamOf(ReadOnlyMemory<byte> bytes)
    {
        var whole = MemoryMarshal.TryGetArray(bytes, out var part) && part.Offset == 0 ? part.Array! : bytes.ToArray();
        return new MemoryStream(whole, 0, bytes.Length, writable: false, publiclyVisible: true);
    }

    private static SizedImage ReadFile(string path, ImageReadOptions? options)
    {
        using var file = ImageFile.Open(path);
        try
        {
            if (file.Length > MaxBufferedBytes)
                return Read(file, path, options ?? new());
            var bytes = GC.AllocateUninitializedArray<byte>((int)file.Length);
            return ReadSized(bytes.AsMemory(0, file.ReadAtLeast(bytes, bytes.Length, false)), path, options);
        }
        catch (IOException error)
        {
            throw ReadFailed(path, error);
        }
    }

    /// <exception cref="UnreadableImageException">It is too large, or too thin to be a photo.</exception>
    public static void RequireUsableSize(long width, long height, string name, ImageReadOptions options)
    {
        RefuseIfTooLarge(width, height, name, options);
        RefuseIfTooThin(width, height, name);
    }

    private static SizedImage Read(Stream stream, string name, ImageReadOptions options) =>
        AfterHeader(stream, name, options, (decoder, width, height) =>
        {
            if ((long)width * height < LargePixels)
                return Decode(decoder, width, height, options);
            lock (LargeImage)
                return Decode(decoder, width, height, options);
        });

    /// <param name="next">Gets the decoder and the stored size, once the format and the size are accepted.</param>
    private static T AfterHeader<T>(
        Stream stream, string name, ImageReadOptions options, Func<Decoder, int, int, T> next)
    {
        Decoder? decoder = null;
        try
        {
            var head = ImageFile.ReadHead(stream);
            var format = ImageFormats.Detect(head, name) ?? throw new UnreadableImageException(
                head is [] ? ErrorKind.DamagedImage : ErrorKind.UnsupportedImage,
                name,
                ImageFormats.Explain(head, name));
            decoder = Decoder.For(stream, format, name);
            var (width, height) = decoder.ReadSize();
            RequireUsableSize(width, height, name, options);
            return next(decoder, (int)width, (int)height);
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
            throw ReadFailed(name, error);
        }
    }

    private static UnreadableImageException ReadFailed(string name, IOException error) =>
        new(ErrorKind.ImageNotFound, name, $"the file cannot be read: {error.Message}", error);

    private static SizedImage Decode(Decoder decoder, int width, int height, ImageReadOptions options)
    {
        var target = options.SizeFor(width, height);
        var isSharp = options.SharpSize is not null;
        int? previewSide = options.IsPreview || isSharp ? Math.Min(target.Width, target.Height) : null;
        var (image, orientation, reduction) = options.Shared?.ReadPixels(decoder, width, height, previewSide)
            ?? decoder.ReadPixels(width, height, previewSide);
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

    private static void RefuseIfTooLarge(long width, long height, string name, ImageReadOptions options)
    {
        var megapixels = (double)width * height / 1e6;
        var limit = Math.Min(options.MaxMegapixels, CeilingMegapixels);
        if (megapixels <= limit)
            return;
        var remedy = megapixels > CeilingMegapixels || options.LimitOption is null
            ? "Shrink it first."
            : $"Shrink it, or raise {options.LimitOption}.";
        throw new UnreadableImageException(
            ErrorKind.ImageTooLarge,
            name,
            Invariant($"{width}×{height} is {megapixels:0.###} megapixels, over the limit of {limit}. {remedy}"));
    }

    private static void RefuseIfTooThin(long width, long height, string name)
    {
        var (shortSide, longSide) = (Math.Min(width, height), Math.Max(width, height));
        if (shortSide >= ThinSide || longSide <= shortSide * MaxThinAspectRatio)
            return;
        throw new UnreadableImageException(
            ErrorKind.UnsupportedImage,
            name,
            $"{width}×{height} is too thin to be a photo. An image under {ThinSide} pixels on a side is unsupported "
            + $"when the other is over {MaxThinAspectRatio} times as long. Crop it, or leave it out.");
    }
}
