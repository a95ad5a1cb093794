namespace HyperIqa.Data.Images;

internal sealed record ImageReadOptions
{
    public const double DefaultMaxMegapixels = 300;

    /// <summary>An image with more pixels than this is refused from its header.</summary>
    public double MaxMegapixels { get; init; } = DefaultMaxMegapixels;

    /// <summary>Shrinks the image so that its short side is at most this. It never enlarges.</summary>
    public int? ShortSide { get; init; }
}
