using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Distortions;

/// <summary>
/// Damage as cameras and uploads make it. Each kind is made in several ways, so that a model learns the fault and not
/// one way of making it. The same random numbers choose the same way at every strength.
/// </summary>
internal static class CameraDamage
{
    private static readonly Severity SharpeningAmount = new(1, 3.2, 7, 16);
    private static readonly Severity JpegQuality = new(45, 16, 7, 2);

    /// <param name="strength">
    /// On a photo of about 500 pixels: 0 is just visible, 0.3 a fault that a person would name, 0.6 plainly ruined,
    /// and 1 extreme.
    /// </param>
    /// <param name="random">Draws evenly from 0 up to 1.</param>
    /// <returns>A new image of the same size.</returns>
    public static RgbImage Apply(RgbImage image, DamageKind kind, double strength, Func<double> random)
    {
        if (strength is not (>= 0 and <= 1))
            throw new ArgumentOutOfRangeException(nameof(strength), strength, "A strength runs from 0 to 1.");
        return kind switch
        {
            DamageKind.Defocus => CameraBlur.Defocus(image, strength, random),
            DamageKind.Shake => CameraBlur.Shake(image, strength, random),
            DamageKind.Enlarging => LowResolution.Enlarge(image, strength, random),
            DamageKind.Pixelation => LowResolution.Pixelate(image, strength, random),
            DamageKind.Underexposure => Exposure.Underexpose(image, strength, random),
            DamageKind.Overexposure => Exposure.Overexpose(image, strength, random),
            DamageKind.LostContrast => Exposure.AddHaze(image, strength, random),
            DamageKind.SensorNoise => SensorNoise.Add(image, strength, random),
            DamageKind.Oversharpening => UnsharpMask(
                image, random.Between(1, 3), SharpeningAmount.At(strength), lumaOnly: random.Chance(0.5)),
            DamageKind.Compression => Compress(image, strength, random),
            DamageKind.FlatFrame => FlatFrames.Whole(image.Width, image.Height, strength, random),
            DamageKind.PartFlatFrame => FlatFrames.Part(image, strength, random),
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };
    }

    /// <summary>
    /// A camera's last steps: grain, sharpening and JPEG, each mild and sometimes left out. A really blurred photo has
    /// them on top of its blur, and a model that never saw that takes their fine texture for sharpness.
    /// </summary>
    /// <returns>The image itself, if all three are left out.</returns>
    public static RgbImage Finish(RgbImage image, Func<double> random)
    {
        if (random.Chance(0.65))
            image = SensorNoise.AddGrain(image, deviation: random.Between(0.5, 2.5) / 255, random);
        if (random.Chance(0.6))
            image = UnsharpMask(image, random.Between(0.6, 1.2), amount: random.Between(0.15, 0.7), lumaOnly: true);
        if (random.Chance(0.8))
            image = Coding.Decode(Coding.Jpeg(image, quality: 75 + random.Below(24), fullChroma: random.Chance(0.3)));
        return image;
    }

    private static RgbImage UnsharpMask(RgbImage image, double sigma, double amount, bool lumaOnly)
    {
        var sharp = FloatImage.Coded(image);
        var soft = Convolution.Gaussian(sharp, sigma);
        var values = sharp.Values;
        for (var at = 0; at < values.Length; at += 3)
        {
            var lumaDetail = sharp.Luma(at) - soft.Luma(at);
            for (var channel = at; channel < at + 3; channel++)
                values[channel] += (float)amount * (lumaOnly ? lumaDetail : values[channel] - soft.Values[channel]);
        }
        return sharp.RoundCoded();
    }

    private static RgbImage Compress(RgbImage image, double strength, Func<double> random)
    {
        // A photo is often resized after it was compressed, so its blocks are not always 8 pixels wide.
        var scale = random.Chance(0.3) ? random.Between(1.05, 1.5) : 1;
        var quality = Math.Max(1, (int)Math.Round(JpegQuality.At(strength) / scale));
        var large = LowResolution.ResizeSharply(image, (int)(image.Width * scale), (int)(image.Height * scale));
        var compressed = Coding.Decode(Coding.Jpeg(large, quality, fullChroma: random.Chance(0.25)));
        return LowResolution.ResizeSharply(compressed, image.Width, image.Height);
    }
}
