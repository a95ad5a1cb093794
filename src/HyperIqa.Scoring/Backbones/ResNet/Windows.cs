using HyperIqa.Data.Images;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Scoring.Backbones.ResNet;

/// <summary>Patches cut from feature maps. Places are in cells of 32 pixels, which is one value of layer4.</summary>
/// <param name="Rows">The height of the image, in cells.</param>
/// <param name="Corners">Row by row.</param>
internal sealed record Windows(int Rows, int Columns, IReadOnlyList<Corner> Corners)
{
    public const int CellPixels = 32;

    /// <summary>The side of a window.</summary>
    public const int Cells = 7;

    /// <summary>The side of a window in pixels.</summary>
    public const int PatchSize = Cells * CellPixels;

    /// <summary>The one window of a patch.</summary>
    public static readonly Windows OfPatch = EvenlySpaced(Cells, Cells);

    /// <summary>
    /// Evenly spaced from edge to edge: three each way where they fit, and more if they would leave gaps.
    /// </summary>
    public static Windows EvenlySpaced(int rows, int columns) =>
        Of(rows, columns, cells => Math.Max(3, (cells + Cells - 1) / Cells));

    /// <summary>The evenly spaced windows of an image in whole cells.</summary>
    public static Windows Of(RgbImage image) => EvenlySpaced(image.Height / CellPixels, image.Width / CellPixels);

    /// <summary>At about every other cell.</summary>
    public static Windows Dense(int rows, int columns) => Of(rows, columns, cells => ((cells - Cells + 1) / 2) + 1);

    /// <summary>The middle of the image that is whole cells, and where it starts.</summary>
    public static (RgbImage Image, Corner Corner) WholeCells(RgbImage image)
    {
        var (across, down) = (image.Width % CellPixels, image.Height % CellPixels);
        var middle = image.Crop(across / 2, down / 2, image.Width - across, image.Height - down);
        return (middle, new Corner(across / 2, down / 2));
    }

    private static Windows Of(int rows, int columns, Func<int, int> wanted)
    {
        IEnumerable<int> Offsets(int cells)
        {
            var count = Math.Min(wanted(cells), cells - Cells + 1);
            return Enumerable.Range(0, count).Select(index => index * (cells - Cells) / Math.Max(count - 1, 1));
        }

        return new Windows(
            rows, columns, [.. from top in Offsets(rows) from left in Offsets(columns) select new Corner(left, top)]);
    }
}
