using System.Runtime.InteropServices;
using HyperIqa.Data.Images.Decoders;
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

    private const double LargePixels = 50e6, LargeBytes = 1e9;

    // A longer file is read as a stream, so that its header is judged before the rest is in memory.
    private const long MaxBufferedBytes = 64 << 20;

    private static readonly Lock LargeImage = new();

    // A JPEG that its decoder shrinks is kept apart for each factor, so a reader gets the pixels that it would alone.
    private readonly Dictionary<int, DecodedImage> byReduction = [];
    private readonly Stream? stream;
    private readonly Decoder? decoder;
    private readonly List<Frame> stored;
    private List<Frame>? frames;
    private Frame decodedFrame;

    private OpenedImage(string name, List<Frame> stored, ImageReadOptions limits, Stream? stream, Decoder? decoder)
    {
        if (stored.Count > Frame.MaxCount)
        {
            throw new UnreadableImageException(
                ErrorKind.ImageTooLarge, name, $"it has over {Frame.MaxCount} pages or frames. Split it first.");
        }
        stored.ForEach(frame => limits.Require(frame, name));
        Name = name;
        DecodingBytes = (long)stored.Max(frame => frame.Bytes);
        IsLarge = DecodingBytes >= LargeBytes || stored.Exists(frame => frame.Width * frame.Height >= LargePixels);
        decodedFrame = stored[0];
        this.stored = stored;
        this.stream = stream;
        this.decoder = decoder;
    }

    /// <summary>What messages call it.</summary>
    public string Name { get; }

    /// <summary>The size of the first page or frame as stored, before any turn.</summary>
    public (int Width, int Height) Size => ((int)stored[0].Width, (int)stored[0].Height);

    /// <summary>About the most memory that decoding it takes at one time.</summary>
    public long DecodingBytes { get; }

    /// <summary>Such images are taken one at a time, so that memory does not grow with the threads.</summary>
    public bool IsLarge { get; }

    /// <summary>How many pages or frames it has. Previews, masks and a pyramid's smaller levels do not count.</summary>
    /// <exception cref="UnreadableImageException">A page that may be such a level is damaged.</exception>
    public int FrameCount => Frames.Count;

    /// <summary>For how many seconds each frame of an animation is shown. Null for a still picture or pages.</summary>
    public IReadOnlyList<double>? Durations => IsAnimation ? stored.ConvertAll(frame => frame.Seconds!.Value) : null;

    public bool IsAnimation => stored[0].Seconds is not null;

    /// <summary>The decoder's complaints about the pixel data that has been read so far.</summary>
    public IReadOnlyList<string> Warnings => decoder?.Warnings ?? [];

    /// <summary>How many bits each sample has in the file, for the page or frame that was read last.</summary>
    public int Depth => decoder?.Depth ?? 8;

    private List<Frame> Frames => frames ??= IsAnimation ? stored : Pyramid.WithoutLevels(stored, Read);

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
            var stored = Explained(name, decoder, () => decoder.ReadFrames(limits).Take(Frame.MaxCount + 1).ToList());
            return new OpenedImage(name, stored, limits, stream, decoder);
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
        var frame = new Frame(Index: 0, pixels.Width, pixels.Height, Bytes: 10.0 * pixels.Width * pixels.Height);
        var image = new OpenedImage(name, [frame], limits, stream: null, decoder: null);
        image.byReduction[1] = new DecodedImage(pixels, Orientation: 1);
        return image;
    }

    /// <param name="frame">From 0. An animation is quickest to read in rising order.</param>
    /// <exception cref="UnreadableImageException">The pixels are damaged, or of an unsupported kind.</exception>
    public SizedImage Read(ImageReadOptions options, int frame = 0) =>
        Read(options, frame == 0 ? stored[0] : Frames[frame]);

    /// <summary>Reads at full size, with <see cref="RgbImage.Exact"/> where the file has more than 8 bits.</summary>
    /// <returns>The image, and whether it has all the file's bits, which only PNG, TIFF and PPM give.</returns>
    public (RgbImage Image, bool IsExact) ReadExact(int frame) => Explained(Name, decoder, () =>
    {
        var (image, orientation, _) = Decode(Frames[frame], reduction: 1);
        var samples = Depth > 8 ? decoder!.ReadDeepSamples(Frames[frame]) : null;
        var exact = samples is null ? null : DeepColour.OverWhite(samples, decoder!.ToSrgb);
        return (Upright.Turn(image with { Exact = exact }, orientation), Depth <= 8 || samples is not null);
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

    private DecodedImage Decode(Frame frame, int reduction)
    {
        if (frame != decodedFrame)
            byReduction.Clear();
        decodedFrame = frame;
        if (byReduction.TryGetValue(reduction, out var decoded))
            return decoded;
        if (!IsLarge)
            return byReduction[reduction] = decoder!.ReadPixels(frame, reduction);
        lock (LargeImage)
            return byReduction[reduction] = decoder!.ReadPixels(frame, reduction);
    }

    private SizedImage Read(ImageReadOptions options, Frame frame) =>
        Explained(Name, decoder, () => Shrink(frame, options));

    private SizedImage Shrink(Frame frame, ImageReadOptions options)
    {
        var (width, height) = ((int)frame.Width, (int)frame.Height);
        var target = options.SizeFor(width, height);
        var isSharp = options.SharpSize is not null;
        var wanted = decoder is JpegDecoder && (options.IsPreview || isSharp)
            ? Resampler.Reduction(
                Math.Min(width, height), Math.Min(target.Width, target.Height), options.ReductionMargin)
            : 1;
        var (image, orientation, reduction) = Decode(frame, wanted);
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
