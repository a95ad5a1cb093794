using System.Numerics;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Damage;

/// <summary>Patterns and noise that are laid over the picture.</summary>
internal static class InterferenceDamage
{
    private static readonly Severity Amplitude = new(0.02, 0.08, 0.22, 0.5);

    /// <summary>A sum of waves, which may be curved and coloured as moiré is.</summary>
    public static RgbImage Gratings(RgbImage image, double strength, Func<double> random)
    {
        var waves = Enumerable.Range(0, random.Integer(1, 3))
            .Select(_ => (
                Step: random.OneOf(random.Direction(), random.Direction(), Vector2.UnitX, Vector2.UnitY)
                    * MathF.Tau / Math.Max(2.5f, random.LogUniform(5, 50) * image.Scale()),
                Phases: random.OneOf(Vector3.Zero, random.Triple(0, Math.Tau))))
            .ToArray();
        var bend = new RandomField(image, 300, 1, random);
        var curvature = random.OneOf(0, 0, random.Uniform(5, 40));
        var amplitude = 1.1f * (float)Amplitude.At(strength) / MathF.Sqrt(waves.Length);
        return image.Generate((x, y) =>
        {
            var colour = image.At(x, y);
            foreach (var (step, phases) in waves)
            {
                var phase = (step.X * x) + (step.Y * y) + (curvature * bend[x, y]);
                colour += amplitude * Vector3.Sin(phases + new Vector3(phase));
            }
            return colour;
        });
    }

    /// <summary>Bands of the wrong gain or offset, from a sensor's read-out, flicker or a print head.</summary>
    public static RgbImage Banding(RgbImage image, double strength, Func<double> random)
    {
        var (isUpright, isColoured, isGain) = (random.Chance(0.4), random.Chance(0.5), random.Chance(0.35));
        var (band, amplitude) = (random.LogUniform(2, 40), 1.5 * Amplitude.At(strength));
        var errors = new List<Vector3>();
        while (errors.Count < Math.Max(image.Width, image.Height))
        {
            var error = random.Triple(-amplitude, amplitude);
            errors.AddRange(
                Enumerable.Repeat(isColoured ? error : new(error.X), image.Scaled(band * random.Between(0.3, 1.7))));
        }
        return image.Generate((x, y) =>
            image.At(x, y) + (errors[isUpright ? x : y] * (isGain ? 2.5f * image.At(x, y) : Vector3.One)));
    }

    /// <summary>Evenly spaced lines or a grid, where rows were left out.</summary>
    public static RgbImage ScanLines(RgbImage image, double strength, Func<double> random)
    {
        var period = Math.Max(2, image.Scaled(random.LogUniform(5, 36)));
        var width = Math.Max(1, (int)(period * random.Between(0.22, 0.55)));
        var (hasRows, hasColumns) = random.OneOf((true, false), (true, false), (false, true), (true, true));
        var colour = random.OneOf(Vector3.Zero, random.FillColour());
        var opacity = (float)new Severity(0.08, 0.32, 0.8, 1).At(strength);
        return image.Generate((x, y) => (hasRows && y % period < width) || (hasColumns && x % period < width)
            ? Vector3.Lerp(image.At(x, y), colour, opacity)
            : image.At(x, y));
    }

    /// <summary>Stuck rows or columns, and the dashes of a worn tape.</summary>
    public static RgbImage DeadLines(RgbImage image, double strength, Func<double> random) =>
        image.SometimesTransposed(0.5, random, frame =>
        {
            var (shared, kind) = (random.FillColour(), random.Below(4));
            var (thickness, length) = (random.LogUniform(1.5, 9), random.OneOf(1, 1, random.LogUniform(0.05, 0.5)));
            var result = frame.Copy();
            for (var count = new Severity(4, 30, 120, 380).At(strength) / thickness / length; count > 0; count--)
            {
                var width = (int)(frame.Width * length) + 1;
                var colour = kind == 0 ? random.Hue() : shared;
                var left = length < 1 ? random.Below(frame.Width) - (width / 2) : 0;
                var top = random.Below(frame.Height);
                var height = frame.Scaled(thickness * random.Between(0.4, 1.6));
                result.Fill(left, top, width, height, (_, _) => kind == 1 ? new Vector3((float)random()) : colour);
            }
            return result;
        });

    /// <summary>Specks of one or several pixels, in one colour or many.</summary>
    public static RgbImage Impulses(RgbImage image, double strength, Func<double> random)
    {
        var (side, kind) = (image.Scaled(random.LogUniform(1.3, 5)), random.Below(4));
        var (shared, width) = (random.OneOf(Vector3.One, Vector3.Zero, random.Hue()), side * random.OneOf(1, 1, 1, 3));
        var result = image.Copy();
        var share = new Severity(0.002, 0.025, 0.13, 0.5).At(strength);
        for (var count = share * image.Width * image.Height / (side * width); count > 0; count--)
        {
            var colour = kind switch
            {
                0 => shared,
                1 => new Vector3(random.Below(2)),
                2 => random.Hue(),
                _ => random.Triple(0, 1),
            };
            result.Fill(random.Below(image.Width), random.Below(image.Height), width, side, (_, _) => colour);
        }
        return result;
    }

    /// <summary>Noise of a random grain size, direction and colour.</summary>
    public static RgbImage CorrelatedNoise(RgbImage image, double strength, Func<double> random)
    {
        var cell = random.LogUniform(1.5, 7) * random.OneOf(Vector2.One, Vector2.One, new(6, 0.8f), new(0.8f, 6));
        var (first, second) = (new RandomField(image, cell, 1, random), new RandomField(image, cell, 1, random));
        var amplitude = 1.35f * (float)Amplitude.At(strength);
        var (firstColour, secondColour) = random.OneOf<(Vector3, Vector3)>(
            (Vector3.One, new(0.3f)), (new(1, -0.7f, 1), new(-1, 0, 1.2f)), (Vector3.One, random.Triple(-1.2, 1.2)));
        return image.Generate((x, y) =>
            image.At(x, y) + (amplitude * ((firstColour * first[x, y]) + (secondColour * second[x, y]))));
    }

    /// <summary>A signal that is lost in static.</summary>
    public static RgbImage Static(RgbImage image, double strength, Func<double> random)
    {
        var noise = new RandomField(image, new Vector2(random.LogUniform(1.5, 8), random.Uniform(1.5, 3)), 1, random);
        var bands = new RandomField(image, new Vector2(3000, random.LogUniform(15, 150)), 1, random);
        var (share, colour) = ((float)new Severity(0.05, 0.22, 0.55, 1.5).At(strength), random.OneOf(0, 0.4));
        return image.Generate((x, y) => Vector3.Lerp(
            image.At(x, y),
            new Vector3(0.5f + (0.75f * noise[x, y])) + (colour > 0 ? random.Triple(-colour, colour) : Vector3.Zero),
            Math.Min(1, share * (1 + (0.6f * bands[x, y])))));
    }

    /// <summary>Stains, burns and mould: patches that are tinted, filled or inverted.</summary>
    public static RgbImage Blotches(RgbImage image, double strength, Func<double> random)
    {
        var share = new Severity(0.015, 0.11, 0.33, 0.7).At(strength);
        var mask = new RandomField(image, random.LogUniform(18, 110), random.Integer(1, 4), random)
            .Mask(share, random.LogUniform(0.01, 0.25));
        var (hues, colour, kind) = (new RandomField(image, 90, 1, random), random.FillColour(), random.Below(4));
        return image.Generate((x, y) => Vector3.Lerp(
            image.At(x, y),
            kind switch
            {
                0 => colour,
                1 => Vector3.Lerp(image.At(x, y), VectorDraws.Hue(hues[x, y]), 0.7f),
                2 => Vector3.One - image.At(x, y),
                _ => (image.At(x, y) * 0.3f) + (colour * (0.6f + (0.3f * hues[x, y]))),
            },
            mask(x, y)));
    }

    /// <summary>Scratches, cracks or scribbles: random walks of a pen.</summary>
    public static RgbImage Scratches(RgbImage image, double strength, Func<double> random)
    {
        var (bend, radius) = (random.OneOf(0.02, 0.3, 1), random.LogUniform(0.8, 3.5));
        var colour = random.OneOf(Colour.White, Colour.White, Colour.Black, Colour.Any(random));
        var (origin, isCrack) = (image.Size() * random.Pair(0.2, 0.8), random.Chance(0.3));
        var stencil = new Stencil(image.Width, image.Height);
        for (var count = new Severity(2, 22, 105, 260).At(strength) / radius; count > 0; count--)
        {
            var place = isCrack ? origin : image.Size() * random.Pair(0, 1);
            var (heading, pen) = (random.Uniform(0, Math.Tau), radius * image.Scale() * random.Uniform(0.5, 1.3));
            for (var steps = random.Integer(6, 22); steps > 0; steps--)
            {
                heading += random.Uniform(-bend, bend);
                var next = place + (VectorDraws.UnitVector(heading) * 20 * image.Scale());
                stencil.AddLine(place, next, pen);
                place = next;
            }
        }
        var result = image.Copy();
        stencil.Paint(result, colour, random.Between(0.8, 1));
        return result;
    }
}
