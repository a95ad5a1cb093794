namespace HyperIqa.Data.Images;

/// <summary>An upright image that may have been shrunk.</summary>
/// <param name="Width">Before any shrinking.</param>
/// <param name="Height">Before any shrinking.</param>
internal sealed record SizedImage(RgbImage Pixels, int Width, int Height)
{
    public int ShortSide => Math.Min(Width, Height);

    /// <summary>Shrinks decoded pixels as <see cref="ImageReader"/> would have.</summary>
    public static SizedImage Of(RgbImage image, ImageReadOptions options)
    {
        var (width, height) = options.SizeFor(image.Width, image.Height);
        return new SizedImage(Resampler.Resize(image, width, height), image.Width, image.Height);
    }
}
