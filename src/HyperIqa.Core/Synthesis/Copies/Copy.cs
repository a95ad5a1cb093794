using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Backbones.Vit;

namespace HyperIqa.Core.Synthesis.Copies;

internal enum CopyKind
{
    /// <summary>A good photo or a sound picture is made anything from faulty to ruined.</summary>
    Damaged,

    /// <summary>A good photo is blurred, and then gets a sharp caption, which must not save it.</summary>
    Captioned,

    /// <summary>A good photo is distorted a little or a lot. A full-reference metric says how poor it is.</summary>
    Graded,

    /// <summary>A photo is mirrored, cropped, shrunk or saved again.</summary>
    Unchanged,

    /// <summary>A good photo gets a caption, or a style that resembles a fault.</summary>
    Styled,

    /// <summary>A small part of a good photo stands alone on a plain ground, which does not make it blank.</summary>
    Isolated,

    /// <summary>A sound picture unlike the rated photos, such as a chart or a wallpaper.</summary>
    Sound,

    /// <summary>A large photo is shrunk to the size of rated ones, so that their ratings can score it.</summary>
    Shrunk,
}

/// <summary>An image that is made to learn from. No rated set holds a broken download or a large photo.</summary>
/// <param name="Number">With the seed, it fixes every random choice.</param>
/// <param name="Source">The file that it is made from.</param>
/// <param name="Family">The first damage that a damaged copy gets.</param>
internal sealed record Copy(CopyKind Kind, int Number, int Seed, string Source, DamageFamily? Family = null)
{
    /// <summary>Goes up whenever a copy would get other pixels or another label.</summary>
    private const int Version = 3;

    /// <summary>About the short side of rated photos, and the least of a thumbnail.</summary>
    private const int RatedSide = 512, ThumbnailSide = 56;

    private static readonly HarmlessStyle[] Styles =
        [HarmlessStyle.Toned, HarmlessStyle.Toned, .. Enum.GetValues<HarmlessStyle>()];

    /// <summary>The rated image that it is a copy of, if any.</summary>
    public RatedImage? Row { get; init; }

    /// <summary>With the source's contents, it tells this copy from every other.</summary>
    public string Name => $"copy {Version} {Kind} {Number} {Seed} {Family?.Name}";

    public (RgbImage Image, CopyLabel Label) Make()
    {
        Func<double> random = SeededRandom.For(Seed, $"{Kind} copy {Family?.Name}", Number).NextDouble;
        var (image, label) = Kind switch
        {
            CopyKind.Damaged => Damage(Reframe(Read(random.Chance(0.25) ? 1 : 0.5 * random()), random), random),
            CopyKind.Captioned => Damage(Reframe(Read(0), random), random),
            CopyKind.Isolated =>
                (Vary(HarmlessStyles.Isolated(Reframe(Read(0), random), random), random), CopyLabel.Sound),
            CopyKind.Graded => GradedDistortion.Apply(Reframe(Read(Math.Min(1, 3 * random())), random), random),
            CopyKind.Styled => (Style(Reframe(Read(0), random), random), CopyLabel.Sound),
            CopyKind.Shrunk => (Resampler.Shrink(Read(0), RatedSide), CopyLabel.Sound),
            CopyKind.Sound when random.Chance(0.3) => (Read(1), CopyLabel.Sound),
            CopyKind.Sound => (Vary(Reframe(Read(Math.Min(1, 2 * random())), random), random), CopyLabel.Sound),
            _ when Row is not null && random.Chance(0.3) =>
                (Thumbnail(Reframe(Read(0), random), random), CopyLabel.Sound),
            _ => (Vary(Reframe(Read(1), random), random), CopyLabel.Sound),
        };
        return (image, label with { ShortSide = image.ShortSide });
    }

    /// <summary>Rated sets are mostly square, and a picture's shape must not pass for its damage.</summary>
    private static RgbImage Reframe(RgbImage image, Func<double> random)
    {
        if (random.Chance(0.5) || image.ShortSide < 64)
            return image;
        var share = random.Between(0.6, 0.9);
        var (width, height) = random.Chance(0.6)
            ? (image.Width, (int)(image.Height * share))
            : ((int)(image.Width * share), image.Height);
        var (left, top) = (random.Integer(0, image.Width - width), random.Integer(0, image.Height - height));
        return image.Crop(left, top, width, height, mirrored: random.Chance(0.5));
    }

    /// <summary>A sound picture gets the finish that damaged ones get, so that it cannot give a label away.</summary>
    private static RgbImage Vary(RgbImage image, Func<double> random) => random.Chance(0.3)
        ? CameraDamage.Finish(image, random)
        : HarmlessChanges.Apply(image, random);

    private static RgbImage Thumbnail(RgbImage image, Func<double> random) => HarmlessChanges.Resize(
        image, Math.Min(image.ShortSide, (int)random.LogUniform(ThumbnailSide, 4 * ThumbnailSide)), random);

    private static RgbImage Style(RgbImage image, Func<double> random)
    {
        image = random.Chance(0.2)
            ? Overlays.Apply(image, random)
            : HarmlessStyles.Apply(image, random.OneOf(Styles), random);
        return random.Chance(0.6) ? Vary(image, random) : image;
    }

    /// <param name="size">Of the screen: 0 for one that a rated photo fills, and 1 for full HD.</param>
    private RgbImage Read(double size)
    {
        var screen = new DetailView(TileSide: 0, (int)double.Lerp(RatedSide, DetailView.FullHd, size));
        return ImageReader.Read(Source, screen.Reading(new ImageReadOptions()));
    }

    private (RgbImage, CopyLabel) Damage(RgbImage original, Func<double> random)
    {
        var (image, severities, families, isAsIntended) =
            RandomDamage.Apply(original, DamageFamily.All, Family!, random.Between(0.2, 0.85), random);
        if (Kind == CopyKind.Captioned)
            image = Overlays.Apply(Overlays.Apply(image, OverlayKind.Caption, random), random);
        else if (Family!.Fault == Fault.Blurry && Row is not null && random.Chance(0.15))
            image = Overlays.Apply(image, random);

        // Shrinking would hide what is mild or fine.
        var isFine = families.Any(family => family.Fault is Fault.Noisy or Fault.Compressed or Fault.Oversharpened);
        if (severities.Max() > 0.9 && !isFine && Row is not null && random.Chance(0.1))
            image = Thumbnail(image, random);
        return (image, new CopyLabel(isAsIntended, [.. families.Select(family => family.Place)], severities));
    }
}
