using System.Numerics;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Damage;

/// <summary>Stray light, and light that is lost unevenly.</summary>
internal static class LightDamage
{
    private static readonly Severity FlareRadius = new(70, 170, 290, 520);
    private static readonly Severity AffectedShare = new(0.12, 0.38, 0.68, 0.95);
    private static readonly Severity GainKept = new(0.75, 0.36, 0.14, 0.04);
    private static readonly Severity BloomGain = new(0.4, 1.1, 2.4, 5);

    /// <summary>A glare with rays, and ghosts of the aperture on the line through the centre.</summary>
    public static RgbImage Flare(RgbImage image, double strength, Func<double> random)
    {
        var source = image.Size() * random.Pair(0.2, 0.8);
        var radius = (float)FlareRadius.At(strength) * image.Scale();
        var tint = Vector3.Lerp(Vector3.One, random.OneOf(new(1, 0.7f, 0.3f), random.Hue()), random.Uniform(0, 0.5));
        var rays = random.Integer(4, 14);
        var rayDepth = random.OneOf(0, random.Uniform(0.03, 0.15));
        var result = image.Generate((x, y) =>
        {
            var offset = (new Vector2(x, y) - source) / radius;
            var reach = rayDepth == 0 ? 1 : 1 + (rayDepth * MathF.Sin(rays * MathF.Atan2(offset.Y, offset.X)));
            return Screen(image.At(x, y), tint * 1.5f * MathF.Exp(-1.4f * offset.LengthSquared() * reach));
        });
        for (var ghosts = random.Below(6); ghosts > 0; ghosts--)
        {
            var centre = Vector2.Lerp(source, image.Size() / 2, random.Uniform(0.5, 3.5));
            var size = image.Scaled(random.LogUniform(12, 80));
            var colour = random.Hue() * random.Uniform(0.15, 0.45);
            result.Fill((int)centre.X - size, (int)centre.Y - size, 2 * size, 2 * size, (x, y) =>
            {
                var distance = Vector2.Distance(new Vector2(x, y), centre);
                return Screen(result.At(x, y), colour * PixelOperations.SmoothStep(size, 0.85f * size, distance));
            });
        }
        return result;
    }

    /// <summary>Light that reached the film or sensor from the side, and burnt out bands or patches.</summary>
    public static RgbImage LightLeak(RgbImage image, double strength, Func<double> random)
    {
        var cell = random.OneOf(new Vector2(170, 2000), new Vector2(2000, 170), new Vector2(280));
        var mask = new RandomField(image, cell, 2, random).Mask(AffectedShare.At(strength), random.Uniform(0.2, 0.5));
        var tint = random.OneOf(new Vector3(1.1f), new Vector3(1.8f, 1, 0.7f), random.Triple(0.8, 1.5));
        var gain = (float)Math.Min(1, 0.35 + strength);
        return image.Generate((x, y) => Screen(image.At(x, y), tint * gain * mask(x, y)));
    }

    /// <summary>Bright parts that spill over their surroundings.</summary>
    public static RgbImage Bloom(RgbImage image, double strength, Func<double> random)
    {
        var glow = image.Blurred(random.LogUniform(6, 30) * image.Scale());
        var gain = (float)(BloomGain.At(strength) * 0.45 / Math.Clamp(Tone.Quantile(glow, 0.5), 0.1, 0.55));
        return image.Generate((x, y) => Screen(image.At(x, y), 0.8f * gain * glow.At(x, y)));
    }

    /// <summary>Condensation or smoke: an uneven veil, with some glow.</summary>
    public static RgbImage Fog(RgbImage image, double strength, Func<double> random)
    {
        var glow = image.Blurred(random.LogUniform(10, 50) * image.Scale());
        var veil = new Vector3(random.Uniform(0.4, 0.9)) + random.Triple(-0.05, 0.05);
        var veilShare = random.Uniform(0.6, 1);
        var density = new RandomField(image, random.Uniform(120, 400), 3, random);
        var kept = (float)GainKept.At(strength);
        return image.Generate((x, y) => Vector3.Lerp(
            Vector3.Lerp(glow.At(x, y), veil, veilShare), image.At(x, y), kept * (1 + (0.55f * density[x, y]))));
    }

    /// <summary>A flash or lamp that failed: dim everywhere, darker in places, and sometimes noisy.</summary>
    public static RgbImage UnevenDarkness(RgbImage image, double strength, Func<double> random)
    {
        var light = new RandomField(image, random.Uniform(200, 500), 1, random);
        var gain = (float)GainKept.At(strength) * random.Triple(0.85, 1.15);
        var floor = new Vector3(random.Uniform(-0.02, 0.03));
        var dark = image.Generate((x, y) => floor + (image.At(x, y) * gain * (1 + ((float)strength * light[x, y]))));
        return random.Chance(0.5) ? SensorNoise.AddGrain(dark, random.Between(1, 5) / 255, random) : dark;
    }

    /// <summary>The dark bands that a rolling shutter records under a flickering lamp.</summary>
    public static RgbImage Flicker(RgbImage image, double strength, Func<double> random)
    {
        var depth = new Severity(0.15, 0.5, 0.8, 0.97).At(strength);
        var (period, phase) = (random.LogUniform(25, 170) * image.Scale(), random.Between(0, Math.Tau));
        var (sharpness, isUpright) = (random.LogUniform(0.6, 2), random.Chance(0.3));
        var gains = Enumerable.Range(0, Math.Max(image.Width, image.Height))
            .Select(at => 1 - (depth * Math.Pow((1 + Math.Sin(phase + (Math.Tau * at / period))) / 2, sharpness)))
            .ToArray();
        return image.Generate((x, y) => image.At(x, y) * (float)gains[isUpright ? x : y]);
    }

    private static Vector3 Screen(Vector3 colour, Vector3 light) =>
        Vector3.Lerp(colour, Vector3.One, Vector3.MinNative(light, Vector3.One));
}
