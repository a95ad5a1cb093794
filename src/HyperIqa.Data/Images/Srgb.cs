using System.Numerics;
using System.Text;
using ImageMagick;

namespace HyperIqa.Data.Images;

/// <summary>Brings a decoded image to opaque 8-bit sRGB, as a browser shows it on a white page.</summary>
internal static class Srgb
{
    private const int BandPixels = 1 << 14;

    // Each channel at 0, 51, … 255.
    private static readonly byte[] ColourCube =
        [.. Enumerable.Range(0, 216).SelectMany(i => new[] { i / 36, i / 6 % 6, i % 6 }).Select(i => (byte)(i * 51))];

    /// <summary>Gives the linear light of a coded value. Both run from 0 to 1.</summary>
    public static double ToLight(double coded) =>
        coded <= 0.04045 ? coded / 12.92 : Math.Pow((coded + 0.055) / 1.055, 2.4);

    /// <summary>Undoes <see cref="ToLight"/>.</summary>
    public static double ToCoded(double light) =>
        light <= 0.0031308 ? light * 12.92 : (1.055 * Math.Pow(light, 1 / 2.4)) - 0.055;

    /// <param name="coding">What the values mean, for an image with no profile that is not sRGB.</param>
    public static RgbImage Convert(IMagickImage<byte> image, ColourCoding? coding = null)
    {
        ApplyProfile(image);
        if (image.ColorSpace is not (ColorSpace.sRGB or ColorSpace.Gray))
            image.ColorSpace = ColorSpace.sRGB;
        return Export(image, coding);
    }

    /// <summary>As <see cref="Convert"/>, but takes no notice of the profile and ImageMagick's colour space.</summary>
    public static RgbImage Export(IMagickImage<byte> image, ColourCoding? coding = null)
    {
        var (width, height) = ((int)image.Width, (int)image.Height);
        var pixels = GC.AllocateUninitializedArray<byte>(checked(width * height * 3));
        using var source = image.GetPixelsUnsafe();
        byte[]? alpha = null;
        var bandRows = Math.Max(1, BandPixels / width);
        for (var top = 0; top < height; top += bandRows)
        {
            var rows = Math.Min(bandRows, height - top);
            var band = source.ToByteArray(0, top, (uint)width, (uint)rows, image.HasAlpha ? "RGBA" : "RGB")!;
            coding?.ToSrgb(band, image.HasAlpha ? 4 : 3);
            var target = pixels.AsSpan(top * width * 3, rows * width * 3);
            if (image.HasAlpha)
            {
                LayOverWhite(band, target);
                KeepAlpha(band, top * width, width * height, ref alpha);
            }
            else
            {
                band.CopyTo(target);
            }
        }
        return new RgbImage(width, height, pixels) { Alpha = alpha };
    }

    /// <summary>The image as a black page would show it.</summary>
    public static RgbImage OnBlack(RgbImage image)
    {
        if (image.Alpha is not { } alpha)
            return image;
        var pixels = GC.AllocateUninitializedArray<byte>(image.Pixels.Length);
        for (var at = 0; at < pixels.Length; at++)
            pixels[at] = (byte)(image.Pixels[at] - (255 - alpha[at / 3]));
        return new RgbImage(image.Width, image.Height, pixels)
        {
            Exact = image.Exact?.Select((colour, at) => colour - new Vector3(255 - alpha[at])).ToArray(),
        };
    }

    // Many files have an alpha channel and use none of it, so the plane is made at the first pixel that does.
    private static void KeepAlpha(ReadOnlySpan<byte> rgba, int first, int count, ref byte[]? alpha)
    {
        for (var at = 0; at < rgba.Length / 4; at++)
        {
            if (rgba[(4 * at) + 3] == 255)
                continue;
            if (alpha is null)
                Array.Fill(alpha = new byte[count], byte.MaxValue);
            alpha[first + at] = rgba[(4 * at) + 3];
        }
    }

    // Only Little CMS parses the profile: Magick.NET's own parser can spin for minutes on a damaged one.
    private static void ApplyProfile(IMagickImage<byte> image)
    {
        if (image.GetProfile("icc")?.ToByteArray() is not { Length: > 128 } profile)
            return;

        // Editors often leave the old profile in a file that they have converted.
        var space = Encoding.ASCII.GetString(profile, 16, 4);
        var fits = image.ColorSpace switch
        {
            ColorSpace.Gray or ColorSpace.LinearGray => space == "GRAY",
            ColorSpace.CMYK => space == "CMYK",
            ColorSpace.Lab => space == "Lab ",
            _ => space == "RGB ",
        };
        try
        {
            if (fits && !(space == "RGB " && IsSrgb(profile)))
                image.SetProfile(ColorProfiles.SRGB);
        }
        catch (MagickException)
        {
            // Viewers pass over a profile that they cannot use, so people see the pixels as they are stored.
        }
    }

    // sRGB has many profiles. Converting between them is slow and only adds rounding, so try a few colours first.
    private static bool IsSrgb(byte[] profile)
    {
        using var probe = new MagickImage();
        probe.ReadPixels(ColourCube, new PixelReadSettings(216, 1, StorageType.Char, PixelMapping.RGB));
        probe.SetProfile(new ImageProfile("icc", profile));
        probe.SetProfile(ColorProfiles.SRGB);
        using var pixels = probe.GetPixelsUnsafe();
        return pixels.ToByteArray("RGB")!.Zip(ColourCube).All(pair => Math.Abs(pair.First - pair.Second) <= 3);
    }

    private static void LayOverWhite(ReadOnlySpan<byte> rgba, Span<byte> rgb)
    {
        for (int from = 0, to = 0; to < rgb.Length; from += 4)
        {
            var alpha = rgba[from + 3];
            for (var channel = 0; channel < 3; channel++)
                rgb[to++] = (byte)(((rgba[from + channel] * alpha) + (255 * (255 - alpha)) + 127) / 255);
        }
    }
}
