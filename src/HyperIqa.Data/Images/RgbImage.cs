using System.Numerics;
using System.Runtime.CompilerServices;

namespace HyperIqa.Data.Images;

/// <summary>An upright, opaque, 8-bit sRGB image.</summary>
/// <param name="Pixels">[height, width, 3], with no padding.</param>
internal sealed record RgbImage(int Width, int Height, byte[] Pixels)
{
    /// <summary>
    /// [height, width]: the opacity that the file gave each pixel before it was laid over white. Null if all were
    /// opaque, and after a crop or a change of size.
    /// </summary>
    public byte[]? Alpha { get; init; }

    /// <summary>
    /// [height, width]: the pixels from 0 to 255 before they were rounded. Only <see cref="OpenedImage.ReadExact"/>
    /// gives them, for a file of more than 8 bits. Null after a crop or a change of size.
    /// </summary>
    public Vector3[]? Exact { get; init; }

    public int ShortSide => Math.Min(Width, Height);

    /// <summary>[height, width], as MATLAB's <c>rgb2gray</c> gives it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public byte[] ToGrey()
    {
        var (pixels, grey) = (Pixels, new byte[Width * Height]);
        for (int index = 0, at = 0; index < grey.Length; index++, at += 3)
            grey[index] = (byte)(Filters.Luma(pixels[at], pixels[at + 1], pixels[at + 2]) + 0.5);
        return grey;
    }

    public RgbImage Crop(int left, int top, int width, int height, bool mirrored = false)
    {
        var pixels = GC.AllocateUninitializedArray<byte>(width * height * 3);
        for (var y = 0; y < height; y++)
        {
            var source = Pixels.AsSpan((((top + y) * Width) + left) * 3, width * 3);
            var row = pixels.AsSpan(y * width * 3, width * 3);
            source.CopyTo(row);
            if (!mirrored)
                continue;
            row.Reverse();
            for (var x = 0; x < row.Length; x += 3)
                (row[x], row[x + 2]) = (row[x + 2], row[x]);
        }
        return new RgbImage(width, height, pixels);
    }
}
