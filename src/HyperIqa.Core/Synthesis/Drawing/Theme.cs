using System.Numerics;
using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Core.Synthesis.Distortions;

namespace HyperIqa.Core.Synthesis.Drawing;

/// <summary>The colours and type of one picture.</summary>
/// <param name="Radius">Of the corners of buttons and panels, in pixels.</param>
internal sealed record Theme(Vector3 Background, Vector3 Ink, Vector3[] Accents, Font Font, float Radius)
{
    public Vector3 Panel => Shade(0.06f);

    public Vector3 Rule => Shade(0.2f);

    public Vector3 Muted => Shade(0.62f);

    public static Theme Any(Font font, double darkChance, Func<double> random)
    {
        var isDark = random.Chance(darkChance);
        var navy = new Vector3(0.06f, 0.09f, 0.17f);
        var background = isDark
            ? random.OneOf(Vector3.Zero, new(random.Uniform(0.08, 0.2)), random.Triple(0.06, 0.2), navy)
            : random.Chance(0.7) ? Vector3.One : new Vector3(random.Uniform(0.93, 0.98)) + random.Triple(-0.02, 0.02);
        var ink = new Vector3(isDark ? random.Uniform(0.82, 1) : random.OneOf(0, random.Uniform(0, 0.25)));
        var (hue, hueStep) = (random.OneOf(0.58f, (float)random()), random.OneOf(0.47f, 0.38f, 0.17f, 0.06f));
        var saturation = random.Chance(0.08) ? 0 : random.Uniform(0.5, 1);
        Vector3[] accents = [.. Enumerable.Range(0, 8).Select(index =>
            Vector3.Lerp(Vector3.One, VectorDraws.Hue(hue + (index * hueStep)), saturation * (isDark ? 0.75f : 1))
                * (isDark ? random.Uniform(0.8, 1) : random.Uniform(0.55, 0.95) * (0.6f + (0.4f * saturation))))];
        return new Theme(background, ink, accents, font, font.Height * random.OneOf(0, 0.4f, 0.9f));
    }

    /// <summary>Black or white, whichever stands out more against this colour.</summary>
    public static Vector3 InkOn(Vector3 colour) => colour.Luma() > 0.6f ? Vector3.Zero : Vector3.One;

    /// <summary>From the background at 0 to the ink at 1.</summary>
    public Vector3 Shade(float share) => Vector3.Lerp(Background, Ink, share);

    public Vector3 Accent(int index) => Accents[index % Accents.Length];

    public Vector3 Pale(int index) => Vector3.Lerp(Background, Accent(index), 0.25f);

    /// <summary>The same, on a ground of this colour.</summary>
    public Theme On(Vector3 ground) => this with { Background = ground, Ink = InkOn(ground) };
}
