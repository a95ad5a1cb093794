using HyperIqa.Data.Images;

namespace HyperIqa.Cli.Output.Pages;

/// <summary>Small copies of a data set's images. A report is often made where the images are not.</summary>
internal sealed class Thumbnails
{
    // A reader who is to judge quality must see no faults that the page has added.
    private const int LargeSide = 1280, LargeQuality = 96;

    private readonly SortedSet<string> unreadable = new(StringComparer.Ordinal);

    public IReadOnlyCollection<string> Unreadable => unreadable;

    /// <returns>A <c>data:</c> URI, or null if the image cannot be read.</returns>
    public string? Of(string path, int longSide) =>
        Read(path, new ImageReadOptions { ShortSide = longSide }) is { } image
            ? ImageWriter.ThumbnailUri(image, longSide)
            : null;

    /// <summary>A copy that is large and exact enough to judge the image by.</summary>
    /// <param name="name">Escaped already.</param>
    /// <returns>Its element, and the end of its caption.</returns>
    public (string Markup, string Remark) Large(string path, string name, int frame = 0)
    {
        if (Read(path, new(), frame) is not { } whole)
            return ("no image", "");
        var shown = Resampler.Fit(whole, LargeSide);
        var data = Convert.ToBase64String(ImageWriter.Jpeg(shown, LargeQuality));
        return (
            $"<img src=\"data:image/jpeg;base64,{data}\" alt=\"{name}\">",
            shown.Pixels.Length < whole.Pixels.Length ? $", shrunk from {whole.Width}×{whole.Height}" : "");
    }

    private RgbImage? Read(string path, ImageReadOptions options, int frame = 0)
    {
        try
        {
            using var image = OpenedImage.Open(path, options);
            return image.Read(options, Math.Clamp(frame, 0, image.FrameCount - 1)).Pixels;
        }
        catch (UnreadableImageException)
        {
            unreadable.Add(path);
            return null;
        }
    }
}
