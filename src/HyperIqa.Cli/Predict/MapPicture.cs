using System.Globalization;
using System.Numerics;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Cli.Predict;

/// <summary>
/// Draws an image in grey with its local quality over it, from red at the worst end of the model's scale to blue at
/// the best. So a colour means the same score in every map.
/// </summary>
internal static class MapPicture
{
    private const float Tint = 0.5f;

    // Five colours of ColorBrewer's RdYlBu, which colour-blind readers can tell apart.
    private static readonly Vector3[] Ramp =
        [new(215, 25, 28), new(244, 109, 67), new(255, 255, 191), new(116, 173, 209), new(44, 123, 182)];

    // Three dots by five, a bit each from the top left. A server may have no font.
    private const string Characters = "0123456789.-";
    private static readonly int[] Glyphs =
    [
        0b111_101_101_101_111, 0b010_110_010_010_111, 0b111_001_111_100_111, 0b111_001_111_001_111,
        0b101_101_111_001_001, 0b111_100_111_001_111, 0b111_100_111_101_111, 0b111_001_001_001_001,
        0b111_101_111_101_111, 0b111_101_111_001_111, 0b000_000_000_000_010, 0b000_000_111_000_000,
    ];

    public static RgbImage Draw(RgbImage image, QualityMap map, ScoreScale scale)
    {
        var (worst, best) = scale.HigherIsBetter ? (scale.Min, scale.Max) : (scale.Max, scale.Min);
        var span = scale.Max - scale.Min;

        var photo = Resampler.Fit(image, Tiles.MaxPictureSide);
        var cells = new RgbImage(
            map.Columns, map.Rows, [.. map.Scores.SelectMany(score => Colour((score - worst) / (best - worst)))]);
        var picture = Resampler.Resize(cells, photo.Width, photo.Height);
        var (under, over) = (photo.Pixels, picture.Pixels);
        for (var at = 0; at < over.Length; at += 3)
        {
            var grey = (float)Filters.Luma(under[at], under[at + 1], under[at + 2]);
            for (var channel = at; channel < at + 3; channel++)
                over[channel] = (byte)float.Lerp(grey, over[channel], Tint);
        }

        string Label(double score) =>
            score.ToString(span >= 10 ? "0" : span >= 1 ? "0.0" : "0.00", CultureInfo.InvariantCulture);
        DrawKey(picture, Label(worst), Label(best));
        return picture;
    }

    /// <param name="quality">0 for the worst, 1 for the best.</param>
    private static byte[] Colour(double quality)
    {
        var along = (float)Math.Clamp(quality, 0, 1) * (Ramp.Length - 1);
        var step = Math.Min((int)along, Ramp.Length - 2);
        var colour = Vector3.Lerp(Ramp[step], Ramp[step + 1], along - step);
        return [(byte)colour.X, (byte)colour.Y, (byte)colour.Z];
    }

    /// <summary>The colour ramp between its two scores, at the bottom left, if there is room.</summary>
    private static void DrawKey(RgbImage picture, string worst, string best)
    {
        const int RampDots = 40, KeyRows = 9;
        var dot = Math.Max(2, picture.ShortSide / 160);
        var rampStart = 3 + (4 * worst.Length);
        var keyColumns = rampStart + RampDots + 3 + (4 * best.Length);
        if (keyColumns * dot > picture.Width || KeyRows * dot * 4 > picture.Height)
            return;

        bool IsInk(string text, int x, int y) =>
            x >= 0 && x / 4 < text.Length && x % 4 < 3
            && ((Glyphs[Characters.IndexOf(text[x / 4])] >> (14 - (y * 3) - (x % 4))) & 1) == 1;

        byte[] Dot(int x, int y) =>
            y is < 0 or > 4 ? [255, 255, 255]
            : x >= rampStart && x < rampStart + RampDots ? Colour((x - rampStart) / (RampDots - 1.0))
            : IsInk(worst, x - 2, y) || IsInk(best, x - rampStart - RampDots - 2, y) ? [0, 0, 0] : [255, 255, 255];

        var top = picture.Height - (KeyRows * dot);
        for (var y = 0; y < KeyRows * dot; y++)
        {
            for (var x = 0; x < keyColumns * dot; x++)
                Dot(x / dot, (y / dot) - 2).CopyTo(picture.Pixels, (((top + y) * picture.Width) + x) * 3);
        }
    }
}
