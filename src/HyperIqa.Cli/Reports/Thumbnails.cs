using HyperIqa.Data.Images;

namespace HyperIqa.Cli.Reports;

/// <summary>Small copies of a data set's images. A report is often made where the images are not.</summary>
internal sealed class Thumbnails
{
    private readonly SortedSet<string> unreadable = new(StringComparer.Ordinal);

    public IReadOnlyCollection<string> Unreadable => unreadable;

    /// <returns>A <c>data:</c> URI, or null if the image cannot be read.</returns>
    public string? Of(string path, int longSide)
    {
        try
        {
            var image = ImageReader.Read(path, new ImageReadOptions { ShortSide = longSide });
            return ImageWriter.ThumbnailUri(image, longSide);
        }
        catch (UnreadableImageException)
        {
            unreadable.Add(path);
            return null;
        }
    }
}
