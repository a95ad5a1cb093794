using ImageMagick;

namespace HyperIqa.Data.Images;

/// <summary>Brings a decoded image to opaque 8-bit sRGB, as a browser shows it on a white page.</summary>
internal static class Srgb
{
    private const int BandPixels = 1 << 14;

    // Each channel at 0, 51, … 255.
    private static readonly byte[] ColourCube =
        [.. Enumerable.Range(0, 216).SelectMany(i => new[] { i / 36, i / 6 % 6, i % 6 }).Select(i => (byte)(i * 51))];

    public static RgbImage Convert(MagickImage image)
    {
        ApplyProfile(image);
        if (image.ColorSpace is not (ColorSpace.sRGB or ColorSpace.Gray))
            image.ColorSpace = ColorSpace.sRGB;

        var (width, height) = ((int)image.Width, (int)image.Height);
        var pixels = GC.AllocateUninitializedArray<byte>(checked(width * height * 3));
        using var source = image.GetPixelsUnsafe();
        var bandRows = Math.Max(1, BandPixels / width);
        for (var top = 0; top < height; top += bandRows)
        {
            var rows = Math.Min(bandRows, height - top);
            var band = source.ToByteArray(0, top, (uint)width, (uint)rows, image.HasAlpha ? "RGBA" : "RGB")!;
            var target = pixels.AsSpan(top * width * 3, rows * width * 3);
            if (image.HasAlpha)
                LayOverWhite(band, target);
            else
                band.CopyTo(target);
        }
        return new RgbImage(width, height, pixels);
    }

    private static void ApplyProfile(MagickImage image)
    {
        try
        {
            if (image.GetColorProfile() is { } profile && Describes(profile, image) && !IsSrgb(profile))
                image.TransformColorSpace(ColorProfiles.SRGB);
        }
        catch (Exception error) when (error is InvalidOperationException or NotSupportedException or ArgumentException
            or MagickErrorException and not MagickResourceLimitErrorException)
        {
            // Viewers pass over a profile that they cannot use, so people see the pixels as they are stored.
        }
    }

    // Editors often leave the old profile in a file that they have converted.
    private static bool Describes(IColorProfile profile, MagickImage image) => image.ColorSpace switch
    {
        ColorSpace.Gray or ColorSpace.LinearGray => profile.ColorSpace == ColorSpace.Gray,
        ColorSpace.CMYK or ColorSpace.Lab => profile.ColorSpace == image.ColorSpace,
        _ => profile.ColorSpace is ColorSpace.sRGB or ColorSpace.RGB,
    };

    // sRGB has many profiles. Converting between them is slow and only adds rounding, so each is tried on a few colours.
    private static bool IsSrgb(IColorProfile profile)
    {
        if (profile.ColorSpace is not (ColorSpace.sRGB or ColorSpace.RGB))
            return false;
        using var probe = new MagickImage();
        probe.ReadPixels(ColourCube, new PixelReadSettings(216, 1, StorageType.Char, PixelMapping.RGB));
        probe.TransformColorSpace(profile, ColorProfiles.SRGB);
        using var pixels = probe.GetPixelsUnsafe();
        return pixels.ToByteArray(PixelMapping.RGB)!.Zip(ColourCube).All(pair => Math.Abs(pair.First - pair.Second) <= 3);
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
