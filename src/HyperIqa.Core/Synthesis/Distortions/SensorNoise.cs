using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Distortions;

/// <summary>Noise in brightness or colour, fine or clumped, and stuck pixels.</summary>
internal static class SensorNoise
{
    /// <summary>In levels of 255.</summary>
    private static readonly Severity Deviation = new(4.5, 14, 34, 75);
    private static readonly Severity ImpulseShare = new(0.002, 0.02, 0.1, 0.35);

    public static RgbImage Add(RgbImage image, double strength, Func<double> random) => random.Chance(0.18)
        ? AddImpulses(image, ImpulseShare.At(strength), random)
        : AddGrain(image, Deviation.At(strength) / 255, random);

    /// <param name="deviation">How strong it looks: the deviation of fine luminance noise, with white as 1.</param>
    public static RgbImage AddGrain(RgbImage image, double deviation, Func<double> random)
    {
        var colourShare = random.OneOf(0, 1, random());
        var clumpSigma = random.Chance(0.4) ? random.Between(0.45, 0.8) : 0;
        // Photon noise is strongest in the shadows of a coded image, and speckle in its highlights.
        var slope = (float)random.OneOf(0, 0, -0.8, 0.8);

        // Noise that differs between the channels partly cancels in brightness, and so needs to be stronger.
        var noise = Draw(image, luma: Math.Sqrt(1 - colourShare), colour: 1.3 * Math.Sqrt(colourShare), random);
        if (clumpSigma > 0)
        {
            noise = Convolution.Gaussian(noise, clumpSigma);
            // Blurring takes from the deviation. Clumps show more than fine noise, so not all is given back.
            deviation *= 2.7 * clumpSigma;
        }

        var noisy = FloatImage.Coded(image);
        var values = noisy.Values;
        for (var at = 0; at < values.Length; at++)
            values[at] += (float)deviation * noise.Values[at] * (1 + (slope * (values[at] - 0.5f)));
        return noisy.RoundCoded();
    }

    private static FloatImage Draw(RgbImage image, double luma, double colour, Func<double> random)
    {
        var values = new float[image.Pixels.Length];
        for (var at = 0; at < values.Length; at += 3)
        {
            var shared = luma > 0 ? luma * random.Normal() : 0;
            for (var channel = at; channel < at + 3; channel++)
                values[channel] = (float)(colour > 0 ? shared + (colour * random.Normal()) : shared);
        }
        return new FloatImage(image.Width, image.Height, values);
    }

    /// <summary>Sets a share of the pixels, or of their single channels, to black or white.</summary>
    private static RgbImage AddImpulses(RgbImage image, double share, Func<double> random)
    {
        var channels = random.OneOf(1, 3);
        var pixels = (byte[])image.Pixels.Clone();
        for (var at = 0; at < pixels.Length; at += channels)
        {
            var draw = random();
            if (draw < share)
                pixels.AsSpan(at, channels).Fill(draw < share / 2 ? byte.MinValue : byte.MaxValue);
        }
        return image with { Pixels = pixels };
    }
}
