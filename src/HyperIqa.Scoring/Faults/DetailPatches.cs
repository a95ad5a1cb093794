using HyperIqa.Data.Images;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Scoring.Faults;

/// <summary>Finds the most detailed places of a large photo. If even they are soft, the photo is.</summary>
internal static class DetailPatches
{
    private const int Count = 3;

    /// <summary>
    /// Detail is the difference between blocks of this side, and not between pixels, so that noise does not pass for
    /// it. Patches start on this grid too, which is JPEG's.
    /// </summary>
    private const int Block = 8;

    /// <param name="side">Of a patch: a multiple of <see cref="Block"/>, no more than the image's short side.</param>
    /// <returns>Patches that do not overlap, the most detailed first.</returns>
    public static Corner[] Find(RgbImage image, int side) =>
    [
        .. (from row in Enumerable.Range(0, image.Height / side)
            from column in Enumerable.Range(0, image.Width / side)
            select new Corner(column * side, row * side))
        .OrderByDescending(corner => Detail(image, corner, side))
        .Take(Count),
    ];

    private static long Detail(RgbImage image, Corner corner, int side)
    {
        var blocks = side / Block;
        var green = new int[blocks * blocks];

        // Every other pixel of every other row is enough for a block's mean.
        for (var y = 0; y < side; y += 2)
        {
            var row = image.Pixels.AsSpan((((corner.Top + y) * image.Width) + corner.Left) * 3, side * 3);
            for (var x = 0; x < side; x += 2)
                green[(y / Block * blocks) + (x / Block)] += row[(x * 3) + 1];
        }

        long detail = 0;
        for (var y = 1; y < blocks; y++)
        {
            for (var at = (y * blocks) + 1; at < (y + 1) * blocks; at++)
                detail += Math.Abs(green[at] - green[at - 1]) + Math.Abs(green[at] - green[at - blocks]);
        }
        return detail;
    }
}
