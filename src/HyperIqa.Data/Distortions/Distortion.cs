using HyperIqa.Data.Images;

namespace HyperIqa.Data.Distortions;

/// <summary>One of the ten ways in which Wang et al. (2021, §IV-B) imitate the faults of real photos.</summary>
internal sealed class Distortion
{
    public const int LevelCount = 5;

    private readonly double[] amounts;
    private readonly Effect effect;

    private Distortion(string name, double[] amounts, Effect effect) =>
        (Name, this.amounts, this.effect) = (name, amounts, effect);

    private Distortion(string name, double[] amounts, Func<RgbImage, double, RgbImage> effect)
        : this(name, amounts, (image, amount, _) => effect(image, amount))
    {
    }

    private delegate RgbImage Effect(RgbImage image, double amount, Func<double> random);

    /// <summary>Intensities run from 0 to 1, and lengths are in pixels.</summary>
    public static IReadOnlyList<Distortion> All { get; } =
    [
        new("overexposure", [0.2, 0.3, 0.4, 0.5, 0.6], Tone.Brighten),
        new("underexposure", [-0.10, -0.15, -0.20, -0.25, -0.30], Tone.Brighten),
        new("noise", [-10, -8.5, -7.5, -6.5, -5.5], (image, k, random) => Tone.AddNoise(image, Math.Pow(2, k), random)),
        new("motion-blur", [6, 10.5, 15, 19.5, 24], (image, length, random) =>
            Optics.MotionBlur(image, length, angle: Math.PI * random())),
        new("gaussian-blur", [5, 8, 11, 14, 17], (image, size) => Optics.GaussianBlur(image, sigma: size / 6)),
        new("chromatic-aberration", [3, 6, 9, 12, 15], (image, shift) => Optics.PartColours(image, (int)shift)),
        new("contrast", [0.11, 0.15, 0.20, 0.27, 0.35], Tone.Squeeze),
        new("jpeg", [43, 35, 28, 21, 15], (image, quality) => Coding.Decode(Coding.Jpeg(image, (int)quality))),
        new("jpeg2000", [0.46, 0.36, 0.26, 0.16, 0.06], (image, bits) => Coding.Decode(Coding.Jpeg2000(image, bits))),
        new("vignetting", [10, 9.2, 8.3, 7.5, 6.1], (image, reach, random) =>
            Optics.Vignette(image, reach, centre: (random() * (image.Width - 1), random() * (image.Height - 1)))),
    ];

    public string Name { get; }

    public static Distortion? Named(string name) =>
        All.FirstOrDefault(type => type.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <param name="level">From 1, the mildest, to <see cref="LevelCount"/>.</param>
    /// <param name="random">Draws evenly from 0 up to 1.</param>
    public RgbImage Apply(RgbImage image, int level, Func<double> random) => effect(image, amounts[level - 1], random);

    public override string ToString() => Name;
}
