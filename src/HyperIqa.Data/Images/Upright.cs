using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HyperIqa.Data.Images;

/// <summary>Undoes the turn or mirroring that an EXIF orientation records.</summary>
internal static class Upright
{
    public static bool SwapsSides(int orientation) => orientation is > 4 and <= 8;

    /// <param name="orientation">1 to 8. Any other leaves the image as it is.</param>
    public static RgbImage Turn(RgbImage stored, int orientation)
    {
        if (orientation is < 2 or > 8)
            return stored;

        // Where the upright top left corner is stored, and the steps from there to the right and down, in pixels.
        var (row, right, bottom) = (stored.Width, stored.Width - 1, (stored.Height - 1) * stored.Width);
        var (corner, across, down) = orientation switch
        {
            2 => (right, -1, row),
            3 => (bottom + right, -1, -row),
            4 => (bottom, 1, -row),
            5 => (0, row, 1),
            6 => (bottom, -row, 1),
            7 => (bottom + right, -row, -1),
            _ => (right, row, -1),
        };
        var (width, height) = SwapsSides(orientation) ? (stored.Height, stored.Width) : (stored.Width, stored.Height);
        return new RgbImage(width, height, Gather<byte, Rgb>(stored.Pixels))
        {
            Alpha = stored.Alpha is null ? null : Gather<byte, byte>(stored.Alpha),
            Exact = stored.Exact is null ? null : Gather<Vector3, Vector3>(stored.Exact),
        };

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        T[] Gather<T, TPixel>(T[] plane)
            where T : struct
            where TPixel : struct
        {
            var turned = GC.AllocateUninitializedArray<T>(plane.Length);
            var source = MemoryMarshal.Cast<T, TPixel>(plane.AsSpan());
            var target = MemoryMarshal.Cast<T, TPixel>(turned.AsSpan());
            for (int y = 0, to = 0; y < height; y++)
            {
                for (int x = 0, from = corner + (y * down); x < width; x++, from += across)
                    target[to++] = source[from];
            }
            return turned;
        }
    }

    private readonly record struct Rgb(byte Red, byte Green, byte Blue);
}
