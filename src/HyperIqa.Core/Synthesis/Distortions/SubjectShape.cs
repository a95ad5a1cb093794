using System.Numerics;
using System.Runtime.CompilerServices;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Distortions;

/// <summary>An outline that stands in for a photo's subject: round or boxy, and smooth or lobed.</summary>
internal sealed class SubjectShape
{
    private const int Directions = 1024;

    /// <summary>How far the outline is from the centre, as a multiple of <see cref="HalfSize"/>.</summary>
    private readonly float[] reaches = new float[Directions + 1];

    public SubjectShape(Vector2 centre, Vector2 halfSize, Func<double> random)
    {
        Centre = centre;
        HalfSize = halfSize;
        // A superellipse is an ellipse at the power 2, and nears a box as the power grows.
        var power = random.OneOf(2, 2, 3, 5, 12);
        var waviness = random.OneOf(0, 0.12, 0.25);
        var waves = Enumerable.Range(2, 6)
            .Select(lobes => (Lobes: lobes, Height: waviness * random() * 2 / lobes, Phase: random() * Math.Tau))
            .ToList();
        for (var index = 0; index <= Directions; index++)
        {
            var angle = (Math.Tau * index / Directions) - Math.PI;
            var (sin, cos) = Math.SinCos(angle);
            var plain = Math.Pow(Math.Pow(Math.Abs(sin), power) + Math.Pow(Math.Abs(cos), power), -1.0 / power);
            var dent = waves.Sum(wave => wave.Height * (1 + Math.Sin((wave.Lobes * angle) + wave.Phase)) / 2);
            reaches[index] = (float)(plain * (1 - dent));
        }
    }

    public Vector2 Centre { get; }

    /// <summary>Half the width and height of a box that holds the shape.</summary>
    public Vector2 HalfSize { get; }

    /// <summary>The centre, in pixels, of the part with the most fine detail, leaving out the edges.</summary>
    public static Vector2 MostDetailedPlace(RgbImage image)
    {
        const int Cells = 10, Window = 4;
        var detail = new long[Cells * Cells];
        var stride = image.Width * 3;
        for (var y = 1; y < image.Height; y += 2)
        {
            for (var x = 1; x < image.Width; x += 2)
            {
                var green = (y * stride) + (x * 3) + 1;
                detail[(y * Cells / image.Height * Cells) + (x * Cells / image.Width)] +=
                    Math.Abs((2 * image.Pixels[green]) - image.Pixels[green - 3] - image.Pixels[green - stride]);
            }
        }
        var starts = Enumerable.Range(1, Cells - Window - 1).ToList();
        var (left, top) = starts.SelectMany(_ => starts, (row, column) => (column, row))
            .MaxBy(start => Enumerable.Range(0, Window * Window)
                .Sum(cell => detail[((start.row + (cell / Window)) * Cells) + start.column + (cell % Window)]));
        return new Vector2(left + (Window / 2), top + (Window / 2)) / Cells * new Vector2(image.Width, image.Height);
    }

    /// <summary>1 inside the shape and 0 outside, changing smoothly over <paramref name="feather"/> pixels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Coverage(int x, int y, float feather)
    {
        var offset = new Vector2(x, y) - Centre;
        var scaled = offset / HalfSize;
        if (scaled == Vector2.Zero)
            return 1;
        var direction = (int)(((MathF.Atan2(scaled.Y, scaled.X) / MathF.Tau) + 0.5f) * Directions);
        var depth = offset.Length() * ((reaches[direction] / scaled.Length()) - 1);
        var share = Math.Clamp(0.5f + (depth / feather), 0, 1);
        return share * share * (3 - (2 * share));
    }
}
