namespace HyperIqa.Data.Images.Similarity;

/// <summary>The little that <see cref="NearCopies"/> needs to know of an image, whatever its size and shape.</summary>
/// <param name="Bytes">A grey thumbnail of [Side, Side], and then the mean red, green and blue.</param>
internal sealed record ImageSignature(byte[] Bytes)
{
    public const int Side = 32;

    private static readonly ImageReadOptions Preview = new() { ShortSide = 4 * Side, IsPreview = true };

    public static ImageSignature Of(RgbImage image)
    {
        var thumbnail = Resampler.Resize(image, Side, Side);
        return new([.. thumbnail.ToGrey(), .. Resampler.Resize(thumbnail, 1, 1).Pixels]);
    }

    /// <returns>Null for a file that cannot be read, which is then a copy of nothing.</returns>
    public static ImageSignature? Read(string path)
    {
        try
        {
            return Of(ImageReader.Read(path, Preview));
        }
        catch (UnreadableImageException)
        {
            return null;
        }
    }
}
