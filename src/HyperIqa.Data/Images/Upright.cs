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
        var (source, pixels) = (stored.Pixels, GC.AllocateUninitializedArray<byte>(stored.Pixels.Length));
        for (int y = 0, to = 0; y < height; y++)
        {
            for (int x = 0, from = (corner + (y * down)) * 3; x < width; x++, from += across * 3)
            {
                pixels[to++] = source[from];
                pixels[to++] = source[from + 1];
                pixels[to++] = source[from + 2];
            }
        }
        if (stored.Alpha is null)
            return new RgbImage(width, height, pixels);

        var alpha = new byte[stored.Alpha.Length];
        for (var at = 0; at < alpha.Length; at++)
            alpha[at] = stored.Alpha[corner + (at / width * down) + (at % width * across)];
        return new RgbImage(width, height, pixels) { Alpha = alpha };
    }
}
