using System.Numerics;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Damage;

/// <summary>Displacement fields.</summary>
internal static class WarpDamage
{
    private static readonly Severity Slope = new(0.05, 0.25, 0.65, 1.5);

    public static RgbImage Smooth(RgbImage image, double strength, Func<double> random)
    {
        var (cell, octaves) = (random.LogUniform(9, 55), random.Integer(1, 3));
        var shape = cell * random.OneOf(Vector2.One, Vector2.One, new(3, 0.7f), new(0.7f, 3));
        var (across, down) =
            (new RandomField(image, shape, octaves, random), new RandomField(image, shape, octaves, random));
        var reach = (float)Slope.At(strength) * (13 + (0.9f * cell)) * image.Scale();
        return image.Generate((x, y) => image.At(new Vector2(x, y) + (reach * new Vector2(across[x, y], down[x, y]))));
    }

    /// <summary>Straight or circular waves, as a shaking rolling shutter or hum on a cable gives.</summary>
    public static RgbImage Waves(RgbImage image, double strength, Func<double> random)
    {
        var period = random.LogUniform(12, 90);
        var along = random.OneOf(Vector2.UnitY, Vector2.UnitY, Vector2.UnitX, random.Direction());
        var move = new Vector2(-along.Y, along.X) * (float)Slope.At(strength) * (7 + (0.25f * period)) * image.Scale();
        var (centre, isCircular) = (image.Size() * random.Pair(0.2, 0.8), random.Chance(0.25));
        var isSawtooth = random.Chance(0.25);
        return image.Generate((x, y) =>
        {
            var place = new Vector2(x, y);
            var phase = (isCircular ? (place - centre).Length() : Vector2.Dot(place, along)) / (period * image.Scale());
            var wave = isSawtooth ? 2.5f * (phase - MathF.Round(phase)) : MathF.Sin(MathF.Tau * phase);
            return image.At(place + (move * wave));
        });
    }

    /// <summary>Several places that are twisted, and pinched or swollen.</summary>
    public static RgbImage Swirls(RgbImage image, double strength, Func<double> random)
    {
        var count = random.OneOf(1, 2, 4, 7);
        var result = image.Copy();
        for (var index = 0; index < count; index++)
        {
            var centre = image.Size() * (count == 1 ? random.Pair(0.4, 0.6) : random.Pair(0.15, 0.85));
            var radius = image.Scaled(random.Between(280, 360) / Math.Sqrt(count));
            var twist = (float)Slope.At(strength) * random.Uniform(5, 9) * random.Sign();
            var pinch = (float)Slope.At(strength) * random.Uniform(-0.6, 1.5);
            var source = result.Copy();
            result.Fill((int)centre.X - radius, (int)centre.Y - radius, 2 * radius, 2 * radius, (x, y) =>
            {
                var offset = new Vector2(x, y) - centre;
                if (1 - (offset.Length() / radius) is not (> 0 and var depth))
                    return source.At(x, y);
                var turned = Vector2.TransformNormal(offset, Matrix3x2.CreateRotation(twist * depth * depth));
                return source.At(centre + (turned * (1 + (pinch * depth * depth))));
            });
        }
        return result;
    }

    /// <summary>Each pixel comes from a random place nearby, as through frosted glass.</summary>
    public static RgbImage Scatter(RgbImage image, double strength, Func<double> random)
    {
        var cell = random.LogUniform(1, 4);
        var (across, down) = (new RandomField(image, cell, 1, random), new RandomField(image, cell, 1, random));
        var reach = (float)new Severity(1.5, 5, 12, 32).At(strength) * image.Scale();
        return image.Generate((x, y) => image.At(x + (int)(reach * across[x, y]), y + (int)(reach * down[x, y])));
    }

    /// <summary>Voronoi cells, each of which is flat or shows a displaced piece of the picture.</summary>
    public static RgbImage Cells(RgbImage image, double strength, Func<double> random)
    {
        var isFlat = random.Chance(0.5);
        var flatSide = new Severity(2.5, 6, 13, 30).At(strength);
        var side = Math.Max(2, image.Scaled(isFlat ? flatSide : random.LogUniform(20, 80)));
        var reach = Slope.At(strength) * 75 * image.Scale();
        var columns = (image.Width / side) + 2;
        var cells = Enumerable.Range(0, columns * ((image.Height / side) + 2))
            .Select(index => (
                Site: (new Vector2(index % columns, index / columns) + random.Pair(-0.4, 0.4)) * side,
                Move: random.Pair(-reach, reach)))
            .ToArray();
        return image.Generate((x, y) =>
        {
            var place = new Vector2(x, y);
            var first = (y / side * columns) + (x / side);
            var nearest = cells[first];
            foreach (var other in (ReadOnlySpan<int>)[first + 1, first + columns, first + columns + 1])
            {
                if (Vector2.DistanceSquared(cells[other].Site, place) < Vector2.DistanceSquared(nearest.Site, place))
                    nearest = cells[other];
            }
            var from = isFlat ? nearest.Site : place + nearest.Move;
            return image.At((int)from.X, (int)from.Y);
        });
    }
}
