using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Damage;

/// <summary>
/// Damage as cameras and uploads make it. Each family is made in several ways, so that a model learns the fault and
/// not one way of making it. The same random numbers choose the same way at every strength. Lengths are in pixels, and
/// suit a photo of about 500.
/// </summary>
internal static class CameraDamage
{
    private static readonly Severity SharpeningAmount = new(1, 3.2, 7, 16);
    private static readonly Severity JpegQuality = new(45, 16, 7, 2);

    public static readonly DamageFamily Defocus = new("defocus", Fault.Blurry, CameraBlur.Defocus);
    public static readonly DamageFamily Shake = new("shake", Fault.Blurry, CameraBlur.Shake);
    public static readonly DamageFamily Enlarging = new("enlarging", Fault.Blurry, LowResolution.Enlarge);
    public static readonly DamageFamily Pixelation = new("pixelation", Fault.Blurry, LowResolution.Pixelate);
    public static readonly DamageFamily Underexposure = new("underexposure", Fault.Dark, Exposure.Underexpose);
    public static readonly DamageFamily Overexposure = new("overexposure", Fault.Overexposed, Exposure.Overexpose);
    public static readonly DamageFamily LostContrast = new("lost-contrast", Fault.LowContrast, Exposure.AddHaze);
    public static readonly DamageFamily Noise = new("sensor-noise", Fault.Noisy, SensorNoise.Add);
    public static readonly DamageFamily Oversharpening = new("oversharpening", Fault.Oversharpened, Oversharpen);
    public static readonly DamageFamily Compression = new("compression", Fault.Compressed, Compress);
    public static readonly DamageFamily PartFlatFrame = new("part-flat-frame", Fault.Blank, FlatFrames.Part);

    /// <summary>No picture is left at any strength. A greater one makes its gradient and marks fainter.</summary>
    public static readonly DamageFamily FlatFrame = new("flat-frame", Fault.Blank, (image, strength, random) =>
        FlatFrames.Whole(image.Width, image.Height, strength, random));

    public static readonly DamageFamily[] All =
    [
        Defocus, Shake, Enlarging, Pixelation, Underexposure, Overexposure, LostContrast, Noise, Oversharpening,
        Compression, FlatFrame, PartFlatFrame,
    ];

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

    private static RgbImage Oversharpen(RgbImage image, double strength, Func<double> random) =>
        UnsharpMask(image, random.Between(1, 3), SharpeningAmount.At(strength), lumaOnly: random.Chance(0.5));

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
        var large = Resampler.ResizeSharply(image, (int)(image.Width * scale), (int)(image.Height * scale));
        var compressed = Coding.Decode(Coding.Jpeg(large, quality, fullChroma: random.Chance(0.25)));
        return Resampler.ResizeSharply(compressed, image.Width, image.Height);
    }
}
