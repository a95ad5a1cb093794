using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Scoring.Backbones.Vit;

/// <summary>
/// Each channel's mean over all of an image's tokens, at each place that <see cref="VisionTransformer"/> gives them.
/// Then come the deviations, in the same order. The whole image gives these, and then its detail if that is seen too.
/// </summary>
internal sealed class VitFeatures(IVitEngine engine, TokenGrid grid, DetailView? detail = null) : IFeatureExtractor
{
    /// <summary>The side of a map's window, in tokens.</summary>
    public const int WindowSide = 6;

    /// <summary>Goes up whenever the same file and weights would give other features.</summary>
    private const int Version = 1;

    private const int WindowStride = 2, Side = VitLayout.PatchSide;

    private readonly int channels = engine.Weights.Layout.Channels;
    private readonly int viewWidth = WidthOf(engine.Weights.Layout);
    private readonly Lazy<string> key = new(() =>
    {
        var settings = Encoding.UTF8.GetBytes(
            $"{Version} {grid.Tokens} {grid.ShortSide} {engine.Arithmetic}{detail?.TileSide}{detail?.ScreenSide}");
        return Convert.ToHexStringLower(SHA256.HashData([.. settings, .. engine.Weights.Hash()]), 0, 12);
    });

    public int Width => detail is null ? viewWidth : 2 * viewWidth;

    public string Key => key.Value;

    /// <summary>Of one view.</summary>
    public static int WidthOf(VitLayout layout) => 2 * (layout.Blocks - layout.SkippedBlocks) * layout.Channels;

    public ImageReadOptions Reading(ImageReadOptions limits) =>
        detail?.Reading(limits) ?? limits with { SharpSize = grid.SizeFor };

    /// <param name="image">As <see cref="Reading"/> gives it.</param>
    public (RgbImage Whole, RgbImage? Detail) ViewsOf(RgbImage image)
    {
        if (detail is null)
            return (image, null);
        var (width, height) = grid.SizeFor(image.Width, image.Height);
        return (Resampler.ShrinkSharply(image, width, height), detail.Of(image));
    }

    public float[] Extract(SizedImage image, WindowListener? windows = null, CancellationToken cancel = default)
    {
        var (whole, tiles) = ViewsOf(image.Pixels);
        return [.. OfWhole(whole, windows, cancel), .. OfDetail(tiles)];
    }

    /// <returns>Empty for null.</returns>
    public float[] OfDetail(RgbImage? view) => view is null ? [] : Of([(default, view)], windows: null, default);

    /// <param name="windows">It hears this view's features alone.</param>
    public float[] OfWhole(RgbImage view, WindowListener? windows = null, CancellationToken cancel = default) =>
        Of(grid.Tiles(view), windows, cancel);

    private float[] Of(IEnumerable<(Corner, RgbImage)> tiles, WindowListener? windows, CancellationToken cancel)
    {
        var whole = new float[viewWidth];
        var count = 0;
        foreach (var (corner, tile) in tiles)
        {
            cancel.ThrowIfCancellationRequested();
            var all = new Region(0, 0, tile.Width / Side, tile.Height / Side, whole);
            Region[] local = windows is null ? [] : Windows(all);
            engine.Run(tile, (block, tokens) =>
            {
                Add(tokens, block, all.Columns, all);
                foreach (var window in local)
                    Add(tokens, block, all.Columns, window);
            });
            count += all.Columns * all.Rows;
            foreach (var window in local)
            {
                var place = new Corner(corner.Left + (window.Left * Side), corner.Top + (window.Top * Side));
                windows!(place, Moments(window.Sums, window.Columns * window.Rows));
            }
        }
        return Moments(whole, count);
    }

    /// <summary>Rounded to float16, so that a cache of half the size changes no score.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float[] Moments(float[] sums, int count)
    {
        var moments = new float[sums.Length];
        var half = sums.Length / 2;
        for (var at = 0; at < half; at++)
        {
            var mean = (double)sums[at] / count;
            moments[at] = (float)(Half)(float)mean;
            var variance = ((double)sums[half + at] / count) - (mean * mean);
            moments[half + at] = (float)(Half)(float)Math.Sqrt(Math.Max(0, variance));
        }
        return moments;
    }

    /// <summary>Each channel has a sum of its own, so the width of the processor's vectors changes nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddToken(ReadOnlySpan<float> token, Span<float> sums, Span<float> squares)
    {
        var values = MemoryMarshal.Cast<float, Vector<float>>(token);
        var wideSums = MemoryMarshal.Cast<float, Vector<float>>(sums);
        var wideSquares = MemoryMarshal.Cast<float, Vector<float>>(squares);
        for (var at = 0; at < values.Length; at++)
        {
            wideSums[at] += values[at];
            wideSquares[at] += values[at] * values[at];
        }
        for (var at = values.Length * Vector<float>.Count; at < token.Length; at++)
        {
            sums[at] += token[at];
            squares[at] += token[at] * token[at];
        }
    }

    private Region[] Windows(Region tile)
    {
        var (columns, rows) = (Math.Min(WindowSide, tile.Columns), Math.Min(WindowSide, tile.Rows));
        static IEnumerable<int> Starts(int room) =>
            Enumerable.Range(0, ((room + WindowStride - 1) / WindowStride) + 1)
                .Select(index => Math.Min(index * WindowStride, room));
        return
        [
            .. from top in Starts(tile.Rows - rows)
               from left in Starts(tile.Columns - columns)
               select new Region(left, top, columns, rows, new float[viewWidth]),
        ];
    }

    private void Add(ReadOnlySpan<float> tokens, int block, int tileColumns, Region region)
    {
        var sums = region.Sums.AsSpan(block * channels);
        var squares = sums[(viewWidth / 2)..];
        for (var row = region.Top; row < region.Top + region.Rows; row++)
        {
            for (var column = region.Left; column < region.Left + region.Columns; column++)
                AddToken(tokens.Slice(((row * tileColumns) + column) * channels, channels), sums, squares);
        }
    }

    /// <summary>A rectangle of a tile's tokens.</summary>
    /// <param name="Sums">Of the values, and then of their squares.</param>
    private sealed record Region(int Left, int Top, int Columns, int Rows, float[] Sums);
}
