using System.Numerics;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Damage;

/// <summary>Wrong colours, with every edge left where it was.</summary>
internal static class ColourDamage
{
    private static readonly Severity CastDepth = new(0.12, 0.42, 0.75, 0.97);
    private static readonly Severity Opacity = new(0.12, 0.45, 1, 1);

    /// <summary>A white balance that is far off.</summary>
    public static RgbImage ChannelGains(RgbImage image, double strength, Func<double> random)
    {
        var gains = Vector3.Lerp(Vector3.One, UnnaturalHue(random), (float)CastDepth.At(strength));
        gains /= MathF.Pow(gains.Luma(), random.Uniform(0.3, 0.9));
        var grey = random.Uniform(0, 0.6) * (float)strength;
        return image.Map(colour => Vector3.Lerp(colour, new Vector3(colour.Luma()), grey) * gains);
    }

    /// <summary>One channel is stuck low or high, as with a loose cable or an empty ink.</summary>
    public static RgbImage LostChannel(RgbImage image, double strength, Func<double> random)
    {
        var channel = random.OneOf(Vector3.UnitX, Vector3.UnitY, Vector3.UnitZ);
        var level = new Vector3(random.OneOf(0, 0, 1));
        var share = channel * (float)Math.Min(1, 1.25 * CastDepth.At(strength));
        return image.Map(colour => Vector3.Lerp(colour, level, share));
    }

    /// <summary>A tint that is added to shadows too. It may fade across the frame.</summary>
    public static RgbImage ColourWash(RgbImage image, double strength, Func<double> random)
    {
        var hue = UnnaturalHue(random);
        var chroma = (hue - new Vector3(hue.Luma())) * (float)CastDepth.At(strength) * random.Uniform(0.6, 0.9);
        var slope = random.OneOf(0, 0.7f) * random.Direction() / image.Size();
        var centre = image.Size() / 2;
        return image.Generate((x, y) =>
            image.At(x, y) + (chroma * (1 + Vector2.Dot(new Vector2(x, y) - centre, slope))));
    }

    /// <summary>Curves that rise and fall, as solarising and a wrong look-up table give.</summary>
    public static RgbImage ToneCurves(RgbImage image, double strength, Func<double> random)
    {
        var isShared = random.Chance(0.3);
        var turns = random.Triple(0.8, 1.7) * (float)(0.6 + strength);
        var phases = random.Triple(0, 1);
        var isSawtooth = random.Chance(0.3);
        var white = Math.Max(0.2, Tone.Quantile(image, 0.97));
        var pixels = new byte[image.Pixels.Length];
        for (var channel = 0; channel < 3; channel++)
        {
            var curve = isShared ? 0 : channel;
            byte[] table = [.. Enumerable.Range(0, 256).Select(level =>
            {
                var phase = phases[curve] + (turns[curve] * level / 255 / white);
                var wrong = isSawtooth ? phase % 1 : 0.5 + (0.5 * Math.Cos(Math.Tau * phase));
                return Tone.ToByte(double.Lerp(level, 255 * wrong, Opacity.At(strength)));
            })];
            for (var at = channel; at < pixels.Length; at += 3)
                pixels[at] = table[image.Pixels[at]];
        }
        return image with { Pixels = pixels };
    }

    /// <summary>A wrong colour space: a random matrix, which may also turn the picture into a negative.</summary>
    public static RgbImage ColourMatrix(RgbImage image, double strength, Func<double> random)
    {
        var gain = (float)(1.5 + (4 * strength));
        Vector3[] rows = [.. Enumerable.Range(0, 3).Select(_ => random.Triple(-gain, gain))];
        var lumaGains = random.OneOf(-Vector3.One, new(1, -1, 1), new(-1, 1, 1), new(1, -1, -1), new(-1, 1, -1));
        var offset = new Vector3(0.5f) + random.Triple(-0.15, 0.15);
        var middle = (float)Tone.Quantile(image, 0.5);
        var opacity = (float)Opacity.At(strength);
        return image.Map(colour =>
        {
            var chroma = colour - new Vector3(colour.Luma());
            var mixed = new Vector3(
                Vector3.Dot(rows[0], chroma), Vector3.Dot(rows[1], chroma), Vector3.Dot(rows[2], chroma));
            return Vector3.Lerp(colour, offset + mixed + (lumaGains * (colour.Luma() - middle)), opacity);
        });
    }

    /// <summary>Saturation and contrast that were raised until they clip.</summary>
    public static RgbImage ClippedColours(RgbImage image, double strength, Func<double> random)
    {
        var saturation = (float)new Severity(1.4, 3.5, 9, 25).At(strength) * random.Uniform(0.8, 1.4);
        var contrast = (float)new Severity(1.1, 1.7, 3.2, 7).At(strength) * random.Uniform(0.9, 1.3);
        var middle = (float)Math.Clamp(Tone.Quantile(image, 0.5), 0.15, 0.8);
        return image.Map(colour => ((colour - new Vector3(colour.Luma())) * saturation)
            + new Vector3(middle + ((colour.Luma() - middle) * contrast)));
    }

    /// <summary>Bits that are flipped, rotated, swapped or lost. More strength reaches higher bits.</summary>
    public static RgbImage BitOperations(RgbImage image, double strength, Func<double> random)
    {
        var bits = Math.Min(8, 4 + (int)(7 * strength));
        var mask = (1 << bits) - 1;
        var key = random.Integer(mask / 4, mask / 2);
        var operation = random.OneOf<Func<int, int>>(
            value => value ^ (key | 1) ^ ((value & (mask >> 1)) << 1),
            value => (value << 1) | (value >> (bits - 1)),
            value => (value << 2) | (value >> (bits - 2)),
            value => value ^ (value << 1),
            value => (value * 3) + key,
            value => (value << (bits / 2)) | (value >> (bits / 2)));
        var spared = random.Below(6);
        var pixels = image.Copy().Pixels;
        for (var at = 0; at < pixels.Length; at++)
        {
            if (at % 3 != spared)
                pixels[at] = (byte)((pixels[at] & ~mask) | (operation(pixels[at] & mask) & mask));
        }
        return image with { Pixels = pixels };
    }

    /// <summary>Any hue but orange, which lamps and sunsets give to sound photos.</summary>
    private static Vector3 UnnaturalHue(Func<double> random) => VectorDraws.Hue(random.Uniform(0.16, 1.01));
}
