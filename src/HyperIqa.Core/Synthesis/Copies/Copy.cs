using HyperIqa.Core.FullReference;
using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Core.Synthesis.Drawing;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Synthesis.Copies;

internal enum CopyKind
{
    /// <summary>A good photo or a sound picture is made anything from faulty to ruined.</summary>
    Damaged,

    /// <summary>A good photo is distorted a little or a lot. A full-reference metric says how poor it is.</summary>
    Graded,

    /// <summary>A photo is mirrored, cropped, shrunk or saved again.</summary>
    Unchanged,

    /// <summary>A good photo gets a caption, or a style that resembles a fault.</summary>
    Styled,

    /// <summary>A sound picture unlike the rated photos, such as a chart.</summary>
    NonPhoto,
}

/// <summary>An image that is made to learn from. No rated set holds a broken download, or a chart.</summary>
/// <param name="Number">With the seed, it fixes every random choice.</param>
/// <param name="Source">The file that it is made from.</param>
/// <param name="IsDrawn">Whether it starts as a drawn non-photo, which may show a part of the source.</param>
/// <param name="Family">The first damage that a damaged copy gets.</param>
internal sealed record Copy(
    CopyKind Kind, int Number, int Seed, string Source, bool IsDrawn = false, DamageFamily? Family = null)
{
    /// <summary>Goes up whenever a copy would get other pixels or another label.</summary>
    private const int Version = 2;

    /// <summary>A larger source is shrunk to this first, since damage is measured in pixels.</summary>
    private const int LargestShortSide = 640;

    /// <summary>Small pictures are not shrunk for scoring, so mild noise or compression looks stronger there.</summary>
    private const double SmallGradedShare = 0.3;

    private static readonly NonPhotoKind[] NonPhotoKinds = Enum.GetValues<NonPhotoKind>();

    private static readonly HarmlessStyle[] Styles =
        [HarmlessStyle.OnPlainBackground, HarmlessStyle.BlackAndWhite, .. Enum.GetValues<HarmlessStyle>()];

    /// <summary>The rated image that it is a copy of. A non-photo has none.</summary>
    public RatedImage? Row { get; init; }

    /// <summary>With the source's contents, it tells this copy from every other.</summary>
    public string Name => $"copy {Version} {Kind} {Number} {Seed} {IsDrawn} {Family?.Name}";

    public (RgbImage Image, CopyLabel Label) Make()
    {
        Func<double> random = SeededRandom.For(Seed, $"{Kind} copy", Number).NextDouble;
        RgbImage Read() => ImageReader.Read(Source, new ImageReadOptions { ShortSide = LargestShortSide });
        var image = IsDrawn ? NonPhoto.Draw(random.OneOf(NonPhotoKinds), Read, random) : Read();
        return Kind switch
        {
            CopyKind.Damaged => Damage(IsDrawn ? image : Reframe(image, random), random),
            CopyKind.Graded => Grade(image, random),
            CopyKind.Styled => (Style(Reframe(image, random), random), CopyLabel.Sound),
            CopyKind.NonPhoto when random.Chance(IsDrawn ? 0.6 : 0.25) => (image, CopyLabel.Sound),
            _ => (HarmlessChanges.Apply(Kind == CopyKind.Unchanged ? Reframe(image, random) : image, random),
                CopyLabel.Sound),
        };
    }

    /// <summary>Rated sets are mostly square, and a picture's shape must not pass for its damage.</summary>
    private static RgbImage Reframe(RgbImage image, Func<double> random)
    {
        if (random.Chance(0.6) || image.ShortSide < 64)
            return image;
        var share = random.Between(0.6, 0.9);
        var (width, height) = random.Chance(0.7)
            ? (image.Width, (int)(image.Height * share))
            : ((int)(image.Width * share), image.Height);
        return image.Crop((image.Width - width) / 2, (image.Height - height) / 2, width, height);
    }

    private static RgbImage Style(RgbImage image, Func<double> random)
    {
        image = random.Chance(0.25)
            ? Overlays.Apply(image, random)
            : HarmlessStyles.Apply(image, random.OneOf(Styles), random);
        return random.Chance(0.4) ? HarmlessChanges.Apply(image, random) : image;
    }

    private static int PlaceOf(DamageFamily family) =>
        DamageFamily.All.Index().First(each => each.Item == family).Index;

    private static (RgbImage, CopyLabel) Grade(RgbImage image, Func<double> random)
    {
        image = image.ShortSide < PreparedReference.MinSide ? Resampler.Resize(image, 64, 64) : image;
        if (image.ShortSide > 400 && random.Chance(SmallGradedShare))
            image = HarmlessChanges.Resize(image, (int)random.LogUniform(200, 400), random);
        var family = DamageFamily.All[random.Below(DamageFamily.All.Count)];
        var choice = random();
        var copy = choice switch
        {
            < 0.26 => Convolution.Gaussian(image, random.LogUniform(0.4, 9)),
            < 0.44 => Coding.Decode(Coding.Jpeg(image, (int)random.LogUniform(4, 70))),
            < 0.51 => Coding.Decode(Coding.Jpeg2000(image, random.LogUniform(0.04, 0.8))),
            < 0.62 => Tone.AddGaussianNoise(image, Math.Pow(random.LogUniform(0.01, 0.2), 2), random),
            _ => family.Apply(image, random.Between(0, 0.35), random),
        };
        using var reference = new PreparedReference(image, [Metrics.Find("mdsi")!]);
        return (copy, CopyLabel.Sound with
        {
            Distance = (float)reference.Compare(copy)[0],
            Families = choice < 0.62 ? [] : [PlaceOf(family)],
        });
    }

    private (RgbImage, CopyLabel) Damage(RgbImage image, Func<double> random)
    {
        var damaged = RandomDamage.Apply(image, DamageFamily.All, Family!, random.Between(0.25, 0.85), random);
        var isCaptioned = Family!.Fault == Fault.Blurry && !IsDrawn && random.Chance(0.15);
        return (
            isCaptioned ? Overlays.Apply(damaged.Image, random) : damaged.Image,
            new CopyLabel(damaged.IsAsIntended, 0, [.. damaged.Families.Select(PlaceOf)], damaged.Severities));
    }
}
