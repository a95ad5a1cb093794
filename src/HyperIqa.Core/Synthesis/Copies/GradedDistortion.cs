using HyperIqa.Core.FullReference;
using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Faults;

namespace HyperIqa.Core.Synthesis.Copies;

/// <summary>Distorts a photo by any degree, in pixels of the screen, and has MDSI measure the result.</summary>
internal static class GradedDistortion
{
    /// <summary>MDSI shrinks a large image until its detail is lost, so a part of this side is measured too.</summary>
    private const int PartSide = 512;

    /// <summary>Small pictures are not shrunk for scoring, so mild noise or compression looks stronger there.</summary>
    private const double SmallShare = 0.25;

    public static (RgbImage Image, CopyLabel Label) Apply(RgbImage image, Func<double> random)
    {
        image = image.ShortSide < 64 ? Resampler.Resize(image, 64, 64) : image;
        var isLarge = image.ShortSide > 1.2 * PartSide;
        if (!isLarge && image.ShortSide > 300 && random.Chance(SmallShare))
            image = HarmlessChanges.Resize(image, (int)random.LogUniform(128, 300), random);
        var family = !isLarge && random.Chance(0.3) ? random.OneOf([.. DamageFamily.All]) : null;
        var (fault, copy) = family is null
            ? Distort(image, isLarge, random)
            : (family.Fault, family.Apply(image, random.Between(0, 0.35), random));
        if (fault != Fault.Compressed && random.Chance(0.35))
            copy = Coding.Decode(Coding.Jpeg(copy, random.Integer(85, 96)));

        var severities = new float[FaultOutputs.KernelCount];
        severities[FaultOutputs.OutputOf(fault)] = 1;
        var whole = Distance(image, copy);
        var label = new CopyLabel(IsUsable: true, family is null ? [] : [family.Place], severities);
        return (copy, label with { Distance = (whole, isLarge ? PartDistance(image, copy) : whole) });
    }

    private static (Fault, RgbImage) Distort(RgbImage image, bool isLarge, Func<double> random) => random() switch
    {
        < 0.24 => (Fault.Blurry, Convolution.Gaussian(image, random.LogUniform(isLarge ? 0.7 : 0.4, 10))),
        < 0.29 => (Fault.Blurry, CameraBlur.Shake(image, random.Between(0, 0.6), random)),
        < 0.40 => (Fault.Blurry, LowResolution.Enlarge(image, random.Between(0, 0.65), random)),
        < 0.57 => (Fault.Noisy, Tone.AddGaussianNoise(image, Math.Pow(random.LogUniform(0.012, 0.2), 2), random)),
        < 0.62 => (Fault.Noisy, SensorNoise.Add(image, random.Between(0, 0.7), random)),
        < 0.81 => (Fault.Compressed, Coding.Decode(Coding.Jpeg(image, (int)random.LogUniform(3, 70)))),
        < 0.88 when !isLarge => (Fault.Compressed, Coding.Decode(Coding.Jpeg2000(image, random.LogUniform(0.04, 0.8)))),
        _ => (Fault.Compressed, Coding.Decode(Coding.WebP(image, (int)random.LogUniform(1, 60), effort: 3))),
    };

    private static float PartDistance(RgbImage original, RgbImage copy)
    {
        var centre = SubjectShape.MostDetailedPlace(original);
        static int Start(float middle, int length) => Math.Clamp((int)middle - (PartSide / 2), 0, length - PartSide);
        RgbImage Part(RgbImage image) =>
            image.Crop(Start(centre.X, image.Width), Start(centre.Y, image.Height), PartSide, PartSide);
        return Distance(Part(original), Part(copy));
    }

    private static float Distance(RgbImage original, RgbImage copy)
    {
        using var reference = new PreparedReference(original, [Metrics.Find("mdsi")!]);
        return (float)reference.Compare(copy)[0];
    }
}
