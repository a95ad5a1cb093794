using static System.FormattableString;

namespace HyperIqa.Data.Images;

/// <summary>Which images to refuse, and at what size to read the others.</summary>
internal sealed record ImageReadOptions
{
    public const double DefaultMaxMegapixels = 300;

    // One .NET array holds the pixels, at three bytes each.
    private const double CeilingMegapixels = 700;

    private const double BytesPerMegapixel = 16e6, LeastMegapixelsOfMemory = 100;

    // Scoring enlarges an image to about this short side, which would turn a strip of 60000×2 into 1,500 megapixels.
    private const int ThinSide = 224;
    private const int MaxThinAspectRatio = 100;

    /// <summary>An image with more pixels than this is refused from its header.</summary>
    public double MaxMegapixels { get; init; } = DefaultMaxMegapixels;

    /// <summary>The most memory that decoding one image may need. A limit on pixels alone would not bound it.</summary>
    public double MaxBytes
    {
        get => Math.Max(field, Math.Max(MaxMegapixels, LeastMegapixelsOfMemory) * BytesPerMegapixel);
        init;
    }

    /// <summary>The option that sets <see cref="MaxMegapixels"/>, for messages, if the command has one.</summary>
    public string? LimitOption { get; init; }

    /// <summary>Shrinks the image so that its short side is at most this. It never enlarges.</summary>
    public int? ShortSide { get; init; }

    /// <summary>
    /// In place of <see cref="ShortSide"/>: gives the size to shrink an image of each size to, as
    /// <see cref="Resampler.ShrinkSharply"/> does. A JPEG's decoder takes the first step of that.
    /// </summary>
    public Func<int, int, (int Width, int Height)>? SharpSize { get; init; }

    /// <summary>That first step leaves at least this multiple of the final size.</summary>
    public int ReductionMargin { get; init; } = Resampler.ReductionMargin;

    /// <summary>
    /// Lets a large JPEG be decoded at a fraction of its size, which is quicker. It is for thumbnails only: the
    /// pixels differ enough to move a score by a point.
    /// </summary>
    public bool IsPreview { get; init; }

    /// <summary>The size that an image of this size comes out at.</summary>
    public (int Width, int Height) SizeFor(int width, int height) =>
        SharpSize is not null ? SharpSize(width, height)
        : ShortSide is { } side && Math.Min(width, height) > side ? Resampler.SizeWithShortSide(width, height, side)
        : (width, height);

    /// <exception cref="UnreadableImageException">The image is too large, or too thin to be a photo.</exception>
    public void Require(Frame frame, string name)
    {
        var (width, height) = (frame.Width, frame.Height);
        var megapixels = (double)width * height / 1e6;
        var limit = Math.Min(MaxMegapixels, CeilingMegapixels);
        if (megapixels > limit)
        {
            var remedy = megapixels > CeilingMegapixels || LimitOption is null
                ? "Shrink it first."
                : $"Shrink it, or raise {LimitOption}.";
            throw new UnreadableImageException(
                ErrorKind.ImageTooLarge,
                name,
                Invariant($"{width}×{height} is {megapixels:0.###} megapixels, over the limit of {limit}. {remedy}"));
        }
        if (frame.Bytes > MaxBytes)
        {
            var what = frame.Seconds is null ? $"{width}×{height} in this format" : $"its frames of {width}×{height}";
            throw new UnreadableImageException(
                ErrorKind.ImageTooLarge,
                name,
                Invariant($"decoding {what} needs more memory than the limit of {MaxBytes / 1e9:0.#} GB. ")
                + (LimitOption is null ? "Shrink it first." : $"Shrink it, or raise {LimitOption}, which sets it."));
        }
        var shortSide = Math.Min(width, height);
        if (shortSide < ThinSide && Math.Max(width, height) > shortSide * MaxThinAspectRatio)
        {
            throw new UnreadableImageException(
                name,
                $"{width}×{height} is too thin to be a photo. An image under {ThinSide} pixels on a side is "
                + $"unsupported when the other is over {MaxThinAspectRatio} times as long. Crop it, or leave it out.");
        }
    }
}
