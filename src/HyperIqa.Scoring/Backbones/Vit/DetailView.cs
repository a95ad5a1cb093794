using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HyperIqa.Data.Images;

namespace HyperIqa.Scoring.Backbones.Vit;

/// <summary>
/// An image's detail, as a screen shows it: the busiest tile of each of its 3×3 parts, laid side by side. The tiles
/// are sharp where the picture is, so a soft background does not count against it.
/// </summary>
/// <param name="TileSide">In pixels, and in whole patches.</param>
/// <param name="ScreenSide">The short side of a screen of 16:9. An image with more pixels is shrunk to as many.</param>
internal sealed record DetailView(int TileSide, int ScreenSide = DetailView.FullHd)
{
    public const int FullHd = 1080, Parts = 3, MaxTileSide = 128;

    private const int Side = VitLayout.PatchSide;

    public double ScreenPixels => 16.0 / 9 * ScreenSide * ScreenSide;

    /// <summary>The size that the screen shows an image at. A panorama is scrolled, and nothing is enlarged.</summary>
    public (int Width, int Height) SizeFor(int width, int height)
    {
        var scale = Math.Sqrt(ScreenPixels / TokenGrid.AreaOf(width, height));
        int Shrunk(int side) => Math.Max(1, (int)((side * scale) + 0.5));
        return scale < 1 ? (Shrunk(width), Shrunk(height)) : (width, height);
    }

    /// <summary>Whether the screen shrinks an image so far that it may have faults which show only at 100 %.</summary>
    public bool HidesDetail(int width, int height) => width >= 1.5 * SizeFor(width, height).Width;

    /// <summary>That size is so large that a JPEG's decoder may go all the way to it.</summary>
    public ImageReadOptions Reading(ImageReadOptions limits) =>
        limits with { SharpSize = SizeFor, ReductionMargin = 1 };

    /// <param name="image">At <see cref="SizeFor"/>.</param>
    public RgbImage Of(RgbImage image)
    {
        image = TokenGrid.AtLeastOnePatch(image);
        var side = Math.Min(TileSide, image.ShortSide / Side * Side);
        var (tops, lefts) = (Starts(image.Height, side), Starts(image.Width, side));
        var view = new RgbImage(Parts * side, Parts * side, new byte[Parts * side * Parts * side * 3]);
        for (var part = 0; part < Parts * Parts; part++)
        {
            var (row, column) = Math.DivRem(part, Parts);
            var (left, top) = tops[row].SelectMany(y => lefts[column].Select(x => (Left: x, Top: y)))
                .MaxBy(corner => Gradient(image, corner.Left, corner.Top, side));
            for (var y = 0; y < side; y++)
            {
                image.Pixels.AsSpan((((top + y) * image.Width) + left) * 3, side * 3)
                    .CopyTo(view.Pixels.AsSpan(((((row * side) + y) * view.Width) + (column * side)) * 3));
            }
        }
        return view;
    }

    /// <summary>Evenly spaced tiles that cover a length, as many for each part.</summary>
    private static int[][] Starts(int length, int side)
    {
        var each = (length + (Parts * side) - 1) / (Parts * side);
        return
        [
            .. Enumerable.Range(0, Parts * each)
                .Select(index => (int)((long)index * (length - side) / ((Parts * each) - 1))).Chunk(each),
        ];
    }

    /// <summary>
    /// The sum of the differences between neighbours, down and across. It is a whole number, so every processor chooses
    /// the same tiles.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long Gradient(RgbImage image, int left, int top, int side)
    {
        static Vector128<ushort> Gaps(Vector128<byte> one, Vector128<byte> other)
        {
            var (low, high) = Vector128.Widen(Vector128.Max(one, other) - Vector128.Min(one, other));
            return low + high;
        }

        var (pixels, stride, total) = (image.Pixels, image.Width * 3, 0L);

        // The last pixel of a row has no neighbour within the tile.
        var allButLast = Vector128.LessThan(Vector128<byte>.Indices, Vector128.Create((byte)13));
        for (var y = top; y < top + side; y++)
        {
            var (start, sums) = ((y * stride) + (left * 3), Vector128<ushort>.Zero);
            for (int at = start, last = start + (side * 3) - 16; at <= last; at += 16)
            {
                var here = Vector128.Create(pixels, at);
                var next = at < last
                    ? Vector128.Create(pixels, at + 3)
                    : Vector128.Shuffle(here, Vector128<byte>.Indices + (allButLast & Vector128.Create((byte)3)));
                sums += Gaps(here, next) + Gaps(here, Vector128.Create(pixels, y > top ? at - stride : at));
            }
            total += Vector128.Sum(Vector128.WidenLower(sums) + Vector128.WidenUpper(sums));
        }
        return total;
    }
}
