using HyperIqa.Data.Images;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Scoring.Backbones.Vit;

/// <summary>
/// How an image becomes tokens. With 320 tokens, 512×384 pixels become one tile of 21×15, and 6000×1000 become three
/// tiles of 23×11. An image keeps its shape, and is not enlarged unless a side is shorter than a patch.
/// </summary>
/// <param name="Tokens">About how many a tile has.</param>
/// <param name="ShortSide">
/// If it is given, larger images are shrunk to this instead, in as many tiles as that takes.
/// </param>
internal sealed record TokenGrid(int Tokens, int? ShortSide = null)
{
    /// <summary>An image that is longer than this many times its short side gets more tiles, not fewer rows.</summary>
    public const double MaxAspect = 2.5;

    /// <summary>A tile may have this many times <see cref="Tokens"/>, since its sides are rounded.</summary>
    public const double Slack = 1.15;

    /// <summary>A longer panorama is scored from this many evenly spaced tiles, for each tile across it.</summary>
    public const int MaxTilesAlong = 6;

    private const int MaxTilesEachWay = 24, Side = VitLayout.PatchSide;

    /// <summary>An image's pixels, but for those past <see cref="MaxAspect"/>.</summary>
    public static double AreaOf(int width, int height) =>
        Math.Min(width, height) * Math.Min(Math.Max(width, height), MaxAspect * Math.Min(width, height));

    public static RgbImage AtLeastOnePatch(RgbImage image) =>
        Resampler.ResizeSharply(image, Math.Max(image.Width, Side), Math.Max(image.Height, Side));

    /// <summary>The size to shrink an image to. One that is small enough keeps its own.</summary>
    public (int Width, int Height) SizeFor(int width, int height)
    {
        var scale = (double?)ShortSide / Math.Min(width, height) ?? Side * Math.Sqrt(Tokens / AreaOf(width, height));
        int Shrunk(int side) => Side * Math.Clamp((int)((side * scale / Side) + 0.5), 1, Math.Max(1, side / Side));
        return scale < 1 ? (Shrunk(width), Shrunk(height)) : (width, height);
    }

    /// <param name="image">At <see cref="SizeFor"/>.</param>
    /// <returns>Tiles of one size in whole patches, each with its place in the image.</returns>
    public IEnumerable<(Corner Corner, RgbImage Tile)> Tiles(RgbImage image)
    {
        image = AtLeastOnePatch(image);
        var (rows, columns) = (image.Height / Side, image.Width / Side);
        var across = Cut(Math.Min(rows, columns), (int)Math.Ceiling(Math.Sqrt(Tokens)), MaxTilesEachWay);
        var along = Cut(
            Math.Max(rows, columns),
            (int)(Slack * Tokens) / across.Length,
            Math.Min(MaxTilesAlong * across.Starts.Length, MaxTilesEachWay));
        var (down, right) = rows <= columns ? (across, along) : (along, across);
        return from row in down.Starts
               from column in right.Starts
               let corner = new Corner(
                   (image.Width % Side / 2) + (column * Side), (image.Height % Side / 2) + (row * Side))
               select (corner, image.Crop(corner.Left, corner.Top, right.Length * Side, down.Length * Side));
    }

    /// <summary>As few equal runs of tokens as cover a side, or an evenly spaced sample of them.</summary>
    private static (int[] Starts, int Length) Cut(int tokens, int longest, int most)
    {
        var parts = (tokens + longest - 1) / longest;
        var length = (tokens + parts - 1) / parts;
        var starts = new int[Math.Min(parts, most)];
        for (var index = 1; index < starts.Length; index++)
            starts[index] = (int)((long)index * (tokens - length) / (starts.Length - 1));
        return (starts, length);
    }
}
