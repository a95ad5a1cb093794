namespace HyperIqa.Data.Images;

internal sealed record ImageReadOptions
{
    public const double DefaultMaxMegapixels = 300;

    /// <summary>An image with more pixels than this is refused from its header.</summary>
    public double MaxMegapixels { get; init; } = DefaultMaxMegapixels;

    /// <summary>The option that sets <see cref="MaxMegapixels"/>, for messages, if the command has one.</summary>
    public string? LimitOption { get; init; }

    /// <summary>Shrinks the image so that its short side is at most this. It never enlarges.</summary>
    public int? ShortSide { get; init; }

    /// <summary>
    /// In place of <see cref="ShortSide"/>: gives the size to shrink an image of each size to, as
    /// <see cref="Resampler.ShrinkSharply"/> does. A JPEG's decoder takes the first step of that.
    /// </summary>
    public Func<int, int, (int Width, int Height)>? SharpSize { get; init; }

    /// <summary>
    /// Lets a large JPEG be decoded at a fraction of its size, which is quicker. It is for thumbnails only: the
    /// pixels differ enough to move a score by a point.
    /// </summary>
    public bool IsPreview { get; init; }

    /// <summary>For a file that is read several times, in any of these ways.</summary>
    public SharedDecoding? Shared { get; init; }

    /// <summary>The size that an image of this size comes out at.</summary>
    public (int Width, int Height) SizeFor(int width, int height) =>
        SharpSize is not null ? SharpSize(width, height)
        : ShortSide is { } side && Math.Min(width, height) > side ? Resampler.SizeWithShortSide(width, height, side)
        : (width, height);
}
