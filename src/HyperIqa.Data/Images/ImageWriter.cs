using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.PixelFormats;

namespace HyperIqa.Data.Images;

/// <summary>Encodes pixels.</summary>
internal static class ImageWriter
{
    public static byte[] Png(RgbImage image) => Encode(image, new PngEncoder { ColorType = PngColorType.Rgb });

    /// <param name="quality">1 to 100. Each side of the image must be under 65,536 pixels.</param>
    public static byte[] Jpeg(RgbImage image, int quality = 90) => Encode(image, new JpegEncoder { Quality = quality });

    /// <summary>A small JPEG as a <c>data:</c> URI, for a page that needs no other file.</summary>
    public static string ThumbnailUri(RgbImage image, int longSide = 160) =>
        "data:image/jpeg;base64," + Convert.ToBase64String(Jpeg(Resampler.Fit(image, longSide), quality: 60));

    private static byte[] Encode(RgbImage image, IImageEncoder encoder)
    {
        using var wrapped = Image.WrapMemory<Rgb24>(image.Pixels.AsMemory(), image.Width, image.Height);
        using var stream = new MemoryStream();
        wrapped.Save(stream, encoder);
        return stream.ToArray();
    }
}
