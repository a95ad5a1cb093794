using System.Numerics;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Damage;

/// <summary>Value noise: a smooth random number for each pixel, from about −1 to 1.</summary>
internal sealed class RandomField
{
    private readonly int width;
    private readonly float[] values;

    /// <param name="cell">The distance between independent values, in pixels of the reference photo.</param>
    /// <param name="octaves">Each further one adds detail of half the size and half the height.</param>
    public RandomField(RgbImage image, Vector2 cell, int octaves, Func<double> random)
    {
        width = image.Width;
        values = new float[image.Width * image.Height];
        for (var octave = 0; octave < octaves; octave++)
            AddOctave(Vector2.Max(Vector2.One, cell * image.Scale() / (1 << octave)), 1f / (1 << octave), random);
    }

    public RandomField(RgbImage image, float cell, int octaves, Func<double> random)
        : this(image, new Vector2(cell), octaves, random)
    {
    }

    public float this[int x, int y] => values[(y * width) + x];

    /// <summary>1 on this share of the image and 0 elsewhere, with an edge as wide as the softness in values.</summary>
    public Func<int, int, float> Mask(double share, float softness)
    {
        const int Samples = 2003;
        var sample = new float[Samples];
        for (var index = 0; index < Samples; index++)
            sample[index] = values[(long)index * values.Length / Samples];
        Array.Sort(sample);
        var level = sample[Math.Clamp((int)((1 - share) * Samples), 0, Samples - 1)];
        return (x, y) => PixelOperations.SmoothStep(level - softness, level + softness, this[x, y]);
    }

    private void AddOctave(Vector2 cell, float amplitude, Func<double> random)
    {
        var height = values.Length / width;
        var phase = random.Pair(0, 1);
        var rows = new float[(int)(height / cell.Y) + 3][];
        var knots = new float[(int)(width / cell.X) + 3];
        for (var row = 0; row < rows.Length; row++)
        {
            foreach (ref var knot in knots.AsSpan())
                knot = amplitude * random.Uniform(-1, 1);
            rows[row] = new float[width];
            for (var x = 0; x < width; x++)
            {
                var (before, share) = Locate((x / cell.X) + phase.X);
                rows[row][x] = float.Lerp(knots[before], knots[before + 1], share);
            }
        }
        for (var y = 0; y < height; y++)
        {
            var (above, share) = Locate((y / cell.Y) + phase.Y);
            for (var x = 0; x < width; x++)
                values[(y * width) + x] += float.Lerp(rows[above][x], rows[above + 1][x], share);
        }

        static (int, float) Locate(float place) => ((int)place, PixelOperations.SmoothStep(0, 1, place - (int)place));
    }
}
