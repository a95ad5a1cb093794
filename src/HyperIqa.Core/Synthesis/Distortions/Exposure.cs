using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Distortions;

/// <summary>Too little light, too much, or a veil of it. A stop is a factor of two in linear light.</summary>
internal static class Exposure
{
    private const double MiddleGrey = 0.18, Gamma = 2.2;

    private static readonly Severity StopsDown = new(1, 3, 5.2, 8.5);
    private static readonly Severity StopsUp = new(0.7, 2.1, 3.5, 5);
    private static readonly Severity ContrastKept = new(0.75, 0.4, 0.18, 0.07);

    public static RgbImage Underexpose(RgbImage image, double strength, Func<double> random)
    {
        var stops = StopsDown.At(strength) + Allowance(StopsOverMiddleGrey(image), most: 1, strength);
        var gain = Math.Pow(2, -stops);
        var codedGain = Math.Pow(gain, 1 / Gamma);
        var shadowPower = random.Between(1.1, 1.5);
        return Tone.Map(image, random.OneOf<Func<double, double>>(
            value => Srgb.ToCoded(gain * Srgb.ToLight(value)),
            value => codedGain * value,
            value => codedGain * Math.Pow(value, shadowPower)));
    }

    public static RgbImage Overexpose(RgbImage image, double strength, Func<double> random)
    {
        // A photo that is bright already takes fewer stops, or nothing of it would be left.
        var brightness = StopsOverMiddleGrey(image);
        var stops = (StopsUp.At(strength) * (1 - (0.2 * Math.Clamp(brightness, 0, 2))))
            + Allowance(-brightness, most: 2.5, strength);
        var gain = Math.Pow(2, stops);
        var codedGain = Math.Pow(gain, 1 / Gamma);
        var lift = random.Between(0.3, 0.9) * (1 - (1 / codedGain));
        return Tone.Map(image, random.OneOf<Func<double, double>>(
            value => Srgb.ToCoded(gain * Srgb.ToLight(value)),
            value => codedGain * value,
            // Flare lifts the shadows too.
            value => lift + (codedGain * (1 - lift) * value),
            // Film, and many cameras, roll off into white where a plain gain would clip.
            value => 1 - Math.Pow(1 - value, Math.Pow(codedGain, 1.6))));
    }

    /// <summary>Mixes the photo with a light, middle or dark grey, which is sometimes tinted.</summary>
    public static RgbImage AddHaze(RgbImage image, double strength, Func<double> random)
    {
        var kept = ContrastKept.At(strength);
        var grey = random.OneOf(random.Between(0.4, 0.65), random.Between(0.65, 0.92), random.Between(0.22, 0.5));
        var haze = Colour.Grey(grey).Towards(Colour.Any(random), random.OneOf(0, 0.15));
        var pixels = new byte[image.Pixels.Length];
        for (var channel = 0; channel < 3; channel++)
        {
            var veil = 255 * (1 - kept) * haze[channel];
            for (var at = channel; at < pixels.Length; at += 3)
                pixels[at] = Tone.ToByte(veil + (kept * image.Pixels[at]));
        }
        return image with { Pixels = pixels };
    }

    /// <summary>Two stops would only mend a dim photo, so it needs more of them to look overexposed.</summary>
    private static double Allowance(double stops, double most, double strength) =>
        Math.Clamp(stops, 0, most) * Math.Min(1, strength / 0.3);

    private static double StopsOverMiddleGrey(RgbImage image) =>
        Math.Log2(Srgb.ToLight(Math.Max(Tone.Quantile(image, 0.5), 0.01)) / MiddleGrey);
}
