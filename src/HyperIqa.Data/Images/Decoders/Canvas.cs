using System.Runtime.CompilerServices;

namespace HyperIqa.Data.Images.Decoders;

/// <summary>What an animation has drawn so far. As in an <see cref="RgbImage"/>, its pixels lie over white.</summary>
internal sealed class Canvas(int width, int height)
{
    private readonly byte[] pixels = White(width * height * 3);
    private readonly byte[] alpha = new byte[width * height];

    public Canvas Copy()
    {
        var copy = new Canvas(width, height);
        pixels.CopyTo(copy.pixels, 0);
        alpha.CopyTo(copy.alpha, 0);
        return copy;
    }

    public RgbImage ToImage() =>
        new(width, height, [.. pixels]) { Alpha = alpha.AsSpan().ContainsAnyExcept(byte.MaxValue) ? [.. alpha] : null };

    /// <summary>Makes the layer's rectangle transparent.</summary>
    public void Clear(Layer layer)
    {
        foreach (var (_, start, count) in Rows(layer))
        {
            pixels.AsSpan(3 * start, 3 * count).Fill(byte.MaxValue);
            alpha.AsSpan(start, count).Clear();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(Layer layer, RgbImage picture)
    {
        if (!layer.Blends)
            Clear(layer);
        foreach (var (source, start, count) in Rows(layer))
        {
            for (int from = source, to = start; to < start + count; from++, to++)
            {
                // The picture shows this much white, and the canvas takes its place.
                var gap = 255 - (picture.Alpha?[from] ?? 255);
                alpha[to] = (byte)(255 - gap + Share(alpha[to], gap));
                for (var channel = 0; channel < 3; channel++)
                {
                    ref var level = ref pixels[(3 * to) + channel];
                    level = (byte)(picture.Pixels[(3 * from) + channel] - gap + Share(level, gap));
                }
            }
        }
    }

    private static int Share(int level, int outOf255) => ((level * outOf255) + 127) / 255;

    private static byte[] White(int length)
    {
        var bytes = GC.AllocateUninitializedArray<byte>(length);
        Array.Fill(bytes, byte.MaxValue);
        return bytes;
    }

    /// <summary>Where each row of the layer starts in it and on the canvas, and how many of its pixels fit.</summary>
    private IEnumerable<(int Source, int Start, int Count)> Rows(Layer layer)
    {
        var count = Math.Min(layer.Width, width - layer.Left);
        for (var row = 0; count > 0 && row < Math.Min(layer.Height, height - layer.Top); row++)
            yield return (row * layer.Width, ((layer.Top + row) * width) + layer.Left, count);
    }
}
