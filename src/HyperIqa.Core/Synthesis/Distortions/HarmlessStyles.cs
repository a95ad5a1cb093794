using System.Numerics;
using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Distortions;

internal enum HarmlessStyle
{
    BlackAndWhite,

    /// <summary>A sharp cut-out on white or black, like a product shot.</summary>
    OnPlainBackground,

    /// <summary>A sharp subject, with the rest out of focus.</summary>
    SoftBackground,

    /// <summary>Mostly dark, with bright and sharp parts, like a night scene.</summary>
    LowKey,

    /// <summary>With a photographer's grade: tinted, matte, pastel or vivid.</summary>
    Toned,
}

/// <summary>
/// Changes that leave a photo good, though each resembles a fault. A model that is shown ruined photos needs these
/// too, or it learns that every dark, flat or soft area is bad.
/// </summary>
internal static class HarmlessStyles
{
    /// <param name="random">Draws evenly from 0 up to 1.</param>
    /// <returns>A new image of the same size.</returns>
    public static RgbImage Apply(RgbImage image, HarmlessStyle look, Func<double> random) => look switch
    {
        HarmlessStyle.BlackAndWhite => BlackAndWhite(image, random),
        HarmlessStyle.OnPlainBackground => OnPlainBackground(image, random),
        HarmlessStyle.SoftBackground => SoftBackground(image, random),
        HarmlessStyle.LowKey => LowKey(image, random),
        HarmlessStyle.Toned => Toned(image, random),
        _ => throw new ArgumentOutOfRangeException(nameof(look)),
    };

    /// <summary>A small, sharp cut-out on one colour or a gradient, like a bird in the sky.</summary>
    public static RgbImage Isolated(RgbImage image, Func<double> random)
    {
        var halfSize = image.ShortSide * random.Pair(0.8, 1.2) * (float)random.LogUniform(0.05, 0.22);
        var shape = new SubjectShape(image.Size() * random.Pair(0.3, 0.7), halfSize, random);
        var shift = SubjectShape.MostDetailedPlace(image) - shape.Centre;
        var top = random.Triple(0.2, 1);
        var bottom = top + random.OneOf(Vector3.Zero, random.Triple(-0.1, 0.3));
        return image.Generate((x, y) => Vector3.Lerp(
            Vector3.Lerp(top, bottom, (float)y / image.Height), image.At(x + (int)shift.X, y + (int)shift.Y),
            shape.Coverage(x, y, feather: 2)));
    }

    /// <summary>Mixes the channels as a coloured filter would, and adds the contrast that a print has.</summary>
    private static RgbImage BlackAndWhite(RgbImage image, Func<double> random)
    {
        var (red, blue) = (random.Between(0.2, 0.5), random.Between(0.05, 0.2));
        var green = 1 - red - blue;
        var pixels = new byte[image.Pixels.Length];
        for (var at = 0; at < pixels.Length; at += 3)
        {
            var grey = (red * image.Pixels[at]) + (green * image.Pixels[at + 1]) + (blue * image.Pixels[at + 2]);
            pixels[at] = pixels[at + 1] = pixels[at + 2] = Tone.ToByte(grey);
        }
        var contrast = random.Between(0, 0.6);
        return Tone.Map(
            image with { Pixels = pixels }, value => double.Lerp(value, value * value * (3 - (2 * value)), contrast));
    }

    private static RgbImage Toned(RgbImage image, Func<double> random)
    {
        var black = new Vector3(random.Uniform(0, 0.14)) + random.Triple(-0.04, 0.04);
        var white = new Vector3(random.Uniform(0.85, 1.05)) + random.Triple(-0.08, 0.08);
        var saturation = random.Uniform(0.45, 1.4);
        return Tone.Map(image, Curve(random.LogUniform(0.7, 1.4))).Map(colour =>
            Vector3.Lerp(black, white, Vector3.Lerp(new Vector3(colour.Luma()), colour, saturation)));

        static Func<double, double> Curve(double power) => value => Math.Pow(value, power);
    }

    private static RgbImage OnPlainBackground(RgbImage image, Func<double> random)
    {
        var frame = new Vector2(image.Width, image.Height);
        var shape = new SubjectShape(frame * Pair(0.46, 0.54, random), frame * Pair(0.24, 0.45, random), random);
        var background = (float)random.OneOf(1, 1, 1, random.Between(0.93, 1), 0, random.Between(0, 0.06));
        var shadow = random.Chance(0.4) ? (float)random.Between(0.1, 0.35) : 0;
        var drop = image.ShortSide / 30;

        // The cut-out comes from the photo's most detailed part, as far as the photo reaches.
        var source = Vector2.Clamp(SubjectShape.MostDetailedPlace(image), shape.HalfSize, frame - shape.HalfSize);
        var (shiftX, shiftY) = ((int)(source.X - shape.Centre.X), (int)(source.Y - shape.Centre.Y));
        var pixels = new byte[image.Pixels.Length];
        for (int y = 0, at = 0; y < image.Height; y++)
        {
            var row = Math.Clamp(y + shiftY, 0, image.Height - 1) * image.Width;
            for (var x = 0; x < image.Width; x++)
            {
                var coverage = shape.Coverage(x, y, feather: 2);
                var shade = shadow > 0 && coverage < 1 ? shadow * shape.Coverage(x, y - drop, (3 * drop) + 1) : 0;
                var behind = 255 * background * (1 - shade);
                var from = (row + Math.Clamp(x + shiftX, 0, image.Width - 1)) * 3;
                for (var channel = 0; channel < 3; channel++)
                    pixels[at++] = Tone.ToByte(float.Lerp(behind, image.Pixels[from + channel], coverage));
            }
        }
        return image with { Pixels = pixels };
    }

    private static RgbImage SoftBackground(RgbImage image, Func<double> random)
    {
        var shape = SubjectOf(image, 0.28, 0.45, random);
        var feather = 1 + (image.ShortSide * (float)random.Between(0.005, 0.1));
        var sharp = FloatImage.Linear(image);
        var mixed = Convolution.Disc(sharp, radius: 1 + (image.ShortSide * random.Between(0.008, 0.035)));
        for (int y = 0, at = 0; y < image.Height; y++)
        {
            for (var x = 0; x < image.Width; x++)
            {
                var coverage = shape.Coverage(x, y, feather);
                for (var end = at + 3; at < end; at++)
                    mixed.Values[at] = float.Lerp(mixed.Values[at], sharp.Values[at], coverage);
            }
        }
        return mixed.RoundLinear();
    }

    /// <summary>Lights the subject, and darkens the rest but for small bright spots, which act as lamps.</summary>
    private static RgbImage LowKey(RgbImage image, Func<double> random)
    {
        var shape = SubjectOf(image, 0.22, 0.38, random);
        var feather = 1 + (image.ShortSide * (float)random.Between(0.08, 0.35));
        var ambient = (float)random.Between(0.03, 0.22);
        var lamps = random.Chance(0.6) ? 4 : 0;

        // A night scene differs from an underexposed photo in that its highlights still reach white.
        var white = Math.Max(0.3, Tone.Quantile(MiddleOf(shape, image), 0.97));
        var power = random.Between(1.1, 1.7);
        var lit = FloatImage.Coded(Tone.Map(image, value => Math.Pow(value / white, power)));
        var surroundings = Convolution.Disc(lit, radius: 10);
        for (int y = 0, at = 0; y < image.Height; y++)
        {
            for (var x = 0; x < image.Width; x++)
            {
                // A spot can be twice as bright as its surroundings, and the light side of an edge cannot.
                var lamp = Math.Clamp(lamps * (lit.Luma(at) - (2 * surroundings.Luma(at))), 0, 1);
                var gain = float.Lerp(ambient, 1, Math.Max(lamp, shape.Coverage(x, y, feather)));
                for (var end = at + 3; at < end; at++)
                    lit.Values[at] *= gain;
            }
        }
        return lit.RoundCoded();
    }

    /// <summary>A shape about the most detailed place. Its half size is between these shares of the frame.</summary>
    private static SubjectShape SubjectOf(RgbImage image, double least, double most, Func<double> random) => new(
        SubjectShape.MostDetailedPlace(image),
        new Vector2(image.Width, image.Height) * Pair(least, most, random),
        random);

    private static RgbImage MiddleOf(SubjectShape shape, RgbImage image)
    {
        var corner = shape.Centre - (shape.HalfSize / 2);
        return image.Crop(
            (int)corner.X, (int)corner.Y, Math.Max(1, (int)shape.HalfSize.X), Math.Max(1, (int)shape.HalfSize.Y));
    }

    private static Vector2 Pair(double low, double high, Func<double> random) =>
        new((float)random.Between(low, high), (float)random.Between(low, high));
}
