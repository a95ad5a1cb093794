using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Distortions;

/// <summary>A named way to make an image worse, in five levels.</summary>
internal sealed class Distortion
{
    public const int LevelCount = 5;

    private readonly double[] amounts;
    private readonly Effect effect;

    private Distortion(string name, double[] amounts, Effect effect)
    {
        Name = name;
        this.amounts = amounts;
        this.effect = effect;
    }

    private Distortion(string name, double[] amounts, Func<RgbImage, double, RgbImage> effect)
        : this(name, amounts, (image, amount, _) => effect(image, amount))
    {
    }

    private delegate RgbImage Effect(RgbImage image, double amount, Func<double> random);

    /// <summary>The ten of Wang et al. (2021, §IV-B). Intensities run from 0 to 1, and lengths are in pixels.</summary>
    public static IReadOnlyList<Distortion> Paper { get; } =
    [
        new("overexposure", [0.2, 0.3, 0.4, 0.5, 0.6], Tone.AddOffset),
        new("underexposure", [-0.10, -0.15, -0.20, -0.25, -0.30], Tone.AddOffset),
        new("noise", [-10, -8.5, -7.5, -6.5, -5.5], (image, log2Variance, random) =>
            Tone.AddGaussianNoise(image, Math.Pow(2, log2Variance), random)),
        new("motion-blur", [6, 10.5, 15, 19.5, 24], (image, length, random) =>
            Optics.MotionBlur(image, length, angle: Math.PI * random())),
        new("gaussian-blur", [5, 8, 11, 14, 17], (image, size) => Convolution.Gaussian(image, sigma: size / 6)),
        new("chromatic-aberration", [3, 6, 9, 12, 15], (image, shift) => Optics.ChromaticAberration(image, (int)shift)),
        new("contrast", [0.11, 0.15, 0.20, 0.27, 0.35], Tone.ReduceContrast),
        new("jpeg", [43, 35, 28, 21, 15], (image, quality) => Coding.Decode(Coding.Jpeg(image, (int)quality))),
        new("jpeg2000", [0.46, 0.36, 0.26, 0.16, 0.06], (image, bits) => Coding.Decode(Coding.Jpeg2000(image, bits))),
        new("vignetting", [10, 9.2, 8.3, 7.5, 6.1], (image, reach, random) =>
            Optics.Vignette(image, reach, centre: (random() * (image.Width - 1), random() * (image.Height - 1)))),
    ];

    /// <summary>Each family of <see cref="CameraDamage"/>, followed by the camera's last steps.</summary>
    public static IReadOnlyList<Distortion> Camera { get; } =
    [
        Damage("defocus", CameraDamage.Defocus),
        Damage("shake", CameraDamage.Shake),
        Damage("enlarging", CameraDamage.Enlarging),
        Damage("pixelation", CameraDamage.Pixelation),
        Damage("camera-underexposure", CameraDamage.Underexposure),
        Damage("camera-overexposure", CameraDamage.Overexposure),
        Damage("haze", CameraDamage.LostContrast),
        Damage("sensor-noise", CameraDamage.Noise),
        Damage("oversharpening", CameraDamage.Oversharpening),
        Damage("compression", CameraDamage.Compression),
        // All flat frames are equally bad, so the levels differ in how faint a trace of the photo they leave.
        new("flat-frame", [0.84, 0.9, 0.94, 0.97, 1], (image, opacity, random) => CameraDamage.Finish(
            Tone.Blend(image, CameraDamage.FlatFrame.Apply(image, strength: 0, random), opacity), random)),
        Damage("part-flat-frame", CameraDamage.PartFlatFrame),
    ];

    /// <summary>Each kind of <see cref="Overlays"/>. The level sets its opacity.</summary>
    public static IReadOnlyList<Distortion> Overlay { get; } =
    [
        Overlaid("caption", OverlayKind.Caption),
        Overlaid("watermark", OverlayKind.Watermark),
        Overlaid("date-stamp", OverlayKind.DateStamp),
        Overlaid("border", OverlayKind.Border),
    ];

    public static IReadOnlyList<Distortion> All { get; } = [.. Paper, .. Camera, .. Overlay];

    public string Name { get; }

    public static Distortion? Named(string name) =>
        All.FirstOrDefault(type => type.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <param name="level">From 1, the mildest, to <see cref="LevelCount"/>.</param>
    /// <param name="random">Draws evenly from 0 up to 1.</param>
    public RgbImage Apply(RgbImage image, int level, Func<double> random) => effect(image, amounts[level - 1], random);

    public override string ToString() => Name;

    private static Distortion Damage(string name, DamageFamily family) =>
        new(name, [0.1, 0.3, 0.5, 0.7, 0.9], (image, strength, random) =>
            CameraDamage.Finish(family.Apply(image, strength, random), random));

    private static Distortion Overlaid(string name, OverlayKind kind) =>
        new(name, [0.2, 0.4, 0.6, 0.8, 1], (image, opacity, random) =>
            Tone.Blend(image, Overlays.Apply(image, kind, random), opacity));
}
