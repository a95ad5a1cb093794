using System.Numerics;
using HyperIqa.Core.Synthesis.Distortions;

namespace HyperIqa.Core.Synthesis.Damage;

/// <summary>Random lengths, places and colours, in single precision.</summary>
internal static class VectorDraws
{
    public static float Uniform(this Func<double> random, double low, double high) => (float)random.Between(low, high);

    public static float LogUniform(this Func<double> random, double low, double high) =>
        (float)(low * Math.Pow(high / low, random()));

    /// <summary>A whole number from <paramref name="least"/> to <paramref name="most"/>, both included.</summary>
    public static int Integer(this Func<double> random, int least, int most) => least + random.Below(most - least + 1);

    public static int Sign(this Func<double> random) => random.Chance(0.5) ? 1 : -1;

    public static Vector2 Direction(this Func<double> random) => UnitVector(random.Uniform(0, Math.Tau));

    public static Vector2 UnitVector(float angle) => new(MathF.Cos(angle), MathF.Sin(angle));

    public static Vector2 Pair(this Func<double> random, double low, double high) =>
        new(random.Uniform(low, high), random.Uniform(low, high));

    public static Vector3 Triple(this Func<double> random, double low, double high) =>
        new(random.Uniform(low, high), random.Uniform(low, high), random.Uniform(low, high));

    /// <summary>A colour of any hue, at full saturation and brightness.</summary>
    public static Vector3 Hue(this Func<double> random) => Hue((float)random());

    /// <param name="turns">Round the colour circle, from red.</param>
    public static Vector3 Hue(float turns)
    {
        var sextant = 6 * (turns - MathF.Floor(turns));
        var colour = new Vector3(MathF.Abs(sextant - 3) - 1, 2 - MathF.Abs(sextant - 2), 2 - MathF.Abs(sextant - 4));
        return Vector3.Clamp(colour, Vector3.Zero, Vector3.One);
    }

    /// <summary>A colour that decoders and graphics cards leave where data is missing.</summary>
    public static Vector3 FillColour(this Func<double> random) => random.OneOf(
        Vector3.Zero, Vector3.One, new(0.5f), new(0, 0.53f, 0), new(1, 0, 1), random.Hue(), random.Triple(0, 1));
}
