namespace HyperIqa.Data.Images;

/// <summary>Reads the first picture of a file in one call. Many threads may call it at once.</summary>
internal static class ImageReader
{
    /// <exception cref="UnreadableImageException">The file is missing, damaged, unsupported or too large.</exception>
    public static RgbImage Read(string path, ImageReadOptions? options = null) => ReadSized(path, options).Pixels;

    /// <summary>It gives the size before shrinking too.</summary>
    public static SizedImage ReadSized(string path, ImageReadOptions? options) => DeviceSlot.GiveUp(() =>
    {
        using var image = OpenedImage.Open(path, options ??= new());
        return image.Read(options);
    });

    /// <param name="name">What messages call the image.</param>
    public static RgbImage Read(ReadOnlyMemory<byte> bytes, string name, ImageReadOptions? options = null)
    {
        using var image = OpenedImage.Open(bytes, name, options ??= new());
        return image.Read(options).Pixels;
    }
}
