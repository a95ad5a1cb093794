namespace HyperIqa.Data.Images;

/// <summary>An upright image that may have been shrunk.</summary>
/// <param name="Width">Before any shrinking.</param>
/// <param name="Height">Before any shrinking.</param>
internal sealed record SizedImage(RgbImage Pixels, int Width, int Height)
{
    public int ShortSide => Math.Min(Width, Height);

    /// <summary>Shrinks decoded pixels as <see cref="OpenedImage"/> would have.</summary>
    public static SizedImage Of(RgbImage image, ImageReadOptions options)
    {
        var (width, height) = options.SizeFor(image.Width, image.Height);
        var pixels = options.SharpSize is null
            ? Resampler.Resize(image, width, height)
            : Resampler.ShrinkSharply(image, width, height, options.ReductionMargin);
        return new SizedImage(pixels, image.Width, image.Height);
    }
}
