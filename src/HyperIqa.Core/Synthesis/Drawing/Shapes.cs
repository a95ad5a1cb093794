using System.Numerics;
using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Core.Synthesis.Distortions;

namespace HyperIqa.Core.Synthesis.Drawing;

/// <summary>Outlines, as the corners of polygons.</summary>
internal static class Shapes
{
    /// <summary>The edges lie between pixels, so that they are crisp.</summary>
    public static Vector2[] Rectangle(Box box, float radius = 0)
    {
        var (first, last) = (Vector2.Round(box.At(0, 0)), Vector2.Round(box.At(1, 1)));
        if (radius <= 0)
            return [first, new(last.X, first.Y), last, new(first.X, last.Y)];
        radius = Math.Min(radius, box.ShortSide / 2);
        (first, last) = (first + new Vector2(radius), last - new Vector2(radius));
        Vector2[] centres = [last, new(first.X, last.Y), first, new(last.X, first.Y)];
        var arcs = centres.Select((centre, index) => Arc(Box.Around(centre, 2 * radius), index / 4f, (index + 1) / 4f));
        return [.. arcs.SelectMany(arc => arc)];
    }

    public static Vector2[] Ellipse(Box box) => Arc(box, 0, 1);

    /// <param name="from">In turns, clockwise from the right.</param>
    public static Vector2[] Arc(Box box, float from, float to)
    {
        var count = 2 + (int)(Math.Abs(to - from) * 7 * MathF.Sqrt(Math.Max(1, Math.Max(box.Width, box.Height))));
        return Curve(count, share => Polar(box, float.Lerp(from, to, share), 1));
    }

    /// <param name="inner">The radius between the points, as a share. At 1 the star is a regular polygon.</param>
    public static Vector2[] Star(Box box, int points, float inner) => Curve(2 * points, share => Polar(
        box, share - 0.25f, (int)MathF.Round(share * 2 * points) % 2 == 0 ? 1 : inner * MathF.Cos(MathF.PI / points)));

    /// <summary>A smooth shape with lobes, such as a flower, a gear or a cloud.</summary>
    public static Vector2[] Lobed(Box box, Func<double> random)
    {
        var (lobes, depth, steepness) = (random.Integer(2, 10), random.Uniform(0.05, 0.2), random.OneOf(1, 1, 4));
        var (phase, unevenness) = (random.Uniform(0, Math.Tau), random.OneOf(0, 0.12f));
        return Curve(160, share => Polar(box, share, 1
            - (depth * (1 + MathF.Tanh(steepness * MathF.Sin(lobes * MathF.Tau * share))))
            - (unevenness * (1 + MathF.Sin(phase + (2 * MathF.Tau * share))))));
    }

    /// <summary>An object that is the same on its left and right, such as a bottle or a vase.</summary>
    public static Vector2[] Vase(Box box, Func<double> random)
    {
        var (rate, phase, depth) = (random.Uniform(3, 9), random.Uniform(0, Math.Tau), random.Uniform(0.05, 0.17));
        var half = Curve(40, share => box.At(1 - (depth * (1 + MathF.Sin(phase + (rate * share)))), share));
        return [.. half, .. Enumerable.Reverse(half).Select(point => point with { X = (2 * box.Centre.X) - point.X })];
    }

    public static Vector2[] Transformed(Vector2[] shape, Matrix3x2 transform) =>
        Array.ConvertAll(shape, point => Vector2.Transform(point, transform));

    public static Vector2[] Any(Box box, Func<double> random) => random.Below(7) switch
    {
        0 or 1 => Ellipse(box),
        2 => Rectangle(box, box.ShortSide * random.OneOf(0, 0.12f, 0.25f)),
        3 => Star(box, random.Integer(3, 8), 1),
        4 => Star(box, random.Integer(4, 12), random.Uniform(0.5, 0.85)),
        5 => [box.At(0.1f, 0), box.At(0.9f, 0), .. Arc(box.Part(0.1f, -0.2f, 0.8f, 1.2f), 0, 0.5f)],
        _ => Lobed(box, random),
    };

    /// <param name="pointAt">Takes a share from 0 to 1.</param>
    public static Vector2[] Curve(int segments, Func<float, Vector2> pointAt) =>
        [.. Enumerable.Range(0, segments + 1).Select(index => pointAt((float)index / segments))];

    public static Vector2 Polar(Box box, float turns, float radius) =>
        box.At((Vector2.One + (radius * VectorDraws.UnitVector(MathF.Tau * turns))) / 2);
}
