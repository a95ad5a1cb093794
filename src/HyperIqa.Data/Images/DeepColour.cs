using System.Numerics;

namespace HyperIqa.Data.Images;

/// <summary>Brings samples of more than 8 bits to sRGB without rounding them, for the full-reference metrics.</summary>
internal static class DeepColour
{
    // Colour conversion works in 8 bits, so it is done for a grid of every fifth level, and interpolated between.
    private const int Step = 5, Side = (255 / Step) + 1;

    private static readonly RgbImage Grid = new(
        Side * Side,
        Side,
        [
            .. Enumerable.Range(0, Side * Side * Side)
                .SelectMany(at => new[] { at / (Side * Side), at / Side % Side, at % Side })
                .Select(node => (byte)(node * Step)),
        ]);

    /// <summary>Gathers red, green, blue and alpha from 0 to 1.</summary>
    /// <param name="channels">1 for grey or 3 for RGB, and one more with alpha.</param>
    /// <param name="sample">Gives the stored value at each place of [pixels, channels].</param>
    public static Vector4[] Interleave(int pixels, int channels, Func<int, int> sample, int white)
    {
        var (colours, step) = (new Vector4[pixels], channels < 3 ? 0 : 1);
        for (int pixel = 0, at = 0; pixel < pixels; pixel++, at += channels)
        {
            var alpha = channels % 2 == 0 ? sample(at + channels - 1) : white;
            colours[pixel] = new Vector4(sample(at), sample(at + step), sample(at + (2 * step)), alpha) / white;
        }
        return colours;
    }

    /// <summary>As <see cref="RgbImage.Exact"/>, before any turn. Null if 8 bits hold all the samples.</summary>
    /// <param name="toSrgb">Converts 8-bit pixels from the samples' colours.</param>
    public static Vector3[]? OverWhite(Vector4[] samples, Func<RgbImage, RgbImage> toSrgb)
    {
        if (Array.TrueForAll(samples, sample => Vector4.Distance(sample * 255, Vector4.Round(sample * 255)) < 1e-3))
            return null;
        var grid = toSrgb(Grid).Pixels;
        var isSrgb = grid.AsSpan().SequenceEqual(Grid.Pixels);
        return Array.ConvertAll(samples, sample => Vector3.Lerp(
            new Vector3(255), isSrgb ? sample.AsVector3() * 255 : Interpolate(grid, sample.AsVector3()), sample.W));
    }

    private static Vector3 Interpolate(byte[] grid, Vector3 colour)
    {
        var place = colour * (Side - 1);
        var below = Vector3.Min(Vector3.Truncate(place), new Vector3(Side - 2));
        var share = place - below;
        Vector3 Node(int at) => new(grid[3 * at], grid[(3 * at) + 1], grid[(3 * at) + 2]);
        Vector3 AlongBlue(int at) => Vector3.Lerp(Node(at), Node(at + 1), share.Z);
        Vector3 AlongGreen(int at) => Vector3.Lerp(AlongBlue(at), AlongBlue(at + Side), share.Y);
        var corner = (int)Vector3.Dot(below, new Vector3(Side * Side, Side, 1));
        return Vector3.Lerp(AlongGreen(corner), AlongGreen(corner + (Side * Side)), share.X);
    }
}
