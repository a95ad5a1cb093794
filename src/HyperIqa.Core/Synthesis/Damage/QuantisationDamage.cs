using System.Numerics;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Damage;

/// <summary>Too few levels or colours.</summary>
internal static class QuantisationDamage
{
    private static readonly Severity Levels = new(16, 6, 3, 2);

    public static RgbImage Posterise(RgbImage image, double strength, Func<double> random)
    {
        var steps = new Vector3((float)Levels.At(strength) - 1) * random.OneOf(Vector3.One, random.Triple(0.8, 1.3));
        var rounding = new Vector3(random.OneOf(0.5f, random.Uniform(0.3, 0.8)));
        return image.Map(colour => Quantise(colour, steps, rounding));
    }

    /// <summary>The nearest of a few colours, which are taken from the picture or at random.</summary>
    public static RgbImage TinyPalette(RgbImage image, double strength, Func<double> random)
    {
        var error = random.OneOf(0.03, 0.25) * Math.Min(1, strength / 0.6);
        var palette = new Vector3[(int)Math.Round(new Severity(32, 10, 4, 2).At(strength))];
        var sample = Enumerable.Range(0, 256)
            .Select(_ => image.At(random.Below(image.Width), random.Below(image.Height)))
            .OrderBy(colour => colour.Luma())
            .ToList();
        for (var index = 0; index < palette.Length; index++)
            palette[index] = sample[((2 * index) + 1) * 128 / palette.Length] + random.Triple(-error, error);
        return image.Map(colour =>
        {
            var nearest = palette[0];
            foreach (var entry in palette)
            {
                if (Vector3.DistanceSquared(entry, colour) < Vector3.DistanceSquared(nearest, colour))
                    nearest = entry;
            }
            return nearest;
        });
    }

    /// <summary>Ordered, random or error-diffusion dither, in dots large enough to show.</summary>
    public static RgbImage Dither(RgbImage image, double strength, Func<double> random)
    {
        int[] bayer = [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5];
        var steps = new Vector3((int)Math.Round(new Severity(8, 3, 1, 1).At(strength)));
        var dot = image.Scaled(new Severity(1, 1.6, 2.6, 5).At(strength) * random.Between(0.9, 1.3));
        var (method, isGrey) = (random.Below(3), random.Chance(0.35) && strength > 0.3);
        var small = image.Resized(1.0 / dot);
        var errors = new Vector3[small.Width + 1];
        var dithered = small.Generate((x, y) =>
        {
            var colour = isGrey ? new Vector3(small.At(x, y).Luma()) : small.At(x, y);
            if (method == 0)
                return Quantise(colour, steps, new Vector3((bayer[(y % 4 * 4) + (x % 4)] + 0.5f) / 16));
            if (method == 1)
                return Quantise(colour, steps, new Vector3((float)random()));
            colour += (errors[x] + errors[x + 1]) / 2;
            var rounded = Quantise(colour, steps, new Vector3(0.5f));
            errors[x + 1] = colour - rounded;
            return rounded;
        });
        return image.Generate((x, y) => dithered.At(x / dot, y / dot));
    }

    /// <summary>A printer's coarse screen of dots or lines.</summary>
    public static RgbImage Halftone(RgbImage image, double strength, Func<double> random)
    {
        var period = Math.Max(2.5, new Severity(3, 5, 8, 16).At(strength) * image.Scale() * random.Between(0.8, 1.3));
        var wave = random.Direction() * (float)(Math.Tau / period);
        var dotShare = random.OneOf(0, 0.5f, 0.5f);
        var isGrey = random.Chance(0.35) && strength > 0.3;
        var opacity = (float)Math.Min(1, 0.12 + (1.5 * strength));
        return image.Generate((x, y) =>
        {
            var screen = float.Lerp(
                MathF.Sin((wave.X * x) + (wave.Y * y)), MathF.Sin((wave.Y * x) - (wave.X * y)), dotShare);
            var colour = isGrey ? new Vector3(image.At(x, y).Luma()) : image.At(x, y);
            var printed = (6 * (colour - new Vector3(0.5f + (0.45f * screen)))) + new Vector3(0.5f);
            return Vector3.Lerp(colour, Vector3.ClampNative(printed, Vector3.Zero, Vector3.One), opacity);
        });
    }

    /// <summary>A fax or a copy of a copy: black and white only, with ragged edges and patches of toner.</summary>
    public static RgbImage Photocopy(RgbImage image, double strength, Func<double> random)
    {
        var soft = image.Blurred((0.5 + (1.5 * strength)) * image.Scale());
        var level = (float)Math.Clamp(Tone.Quantile(soft, random.Between(0.35, 0.65)), 0.12, 0.72);
        var patches =
            new RandomField(image, new Vector2(random.LogUniform(30, 300), random.LogUniform(30, 300)), 2, random);
        var grain = new RandomField(image, random.Uniform(1.5, 4), 1, random);
        var roughness = (float)strength * random.Uniform(0.15, 0.45);
        var opacity = (float)Math.Min(1, 0.15 + (1.5 * strength));
        return image.Generate((x, y) =>
        {
            var isWhite = soft.At(x, y).Luma() + (roughness * (patches[x, y] + grain[x, y])) > level;
            return Vector3.Lerp(image.At(x, y), isWhite ? Vector3.One : Vector3.Zero, opacity);
        });
    }

    private static Vector3 Quantise(Vector3 colour, Vector3 steps, Vector3 rounding) =>
        Vector3.Truncate((colour * steps) + rounding) / steps;
}
