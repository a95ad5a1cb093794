using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Drawing;

internal enum NonPhotoKind
{
    Chart,
    Screenshot,
    Document,
    Drawing,
    Logo,
    SubjectOnPlainGround,
}

/// <summary>Sound pictures that are not photos. Without them a model takes every flat area for a fault.</summary>
internal static class NonPhoto
{
    private const int LongestSide = 1024;

    /// <param name="photo">Gives a good photo to cut from.</param>
    /// <param name="random">Draws evenly from 0 up to 1.</param>
    /// <returns>An image of 64 to 1,024 pixels a side.</returns>
    public static RgbImage Draw(NonPhotoKind kind, Func<RgbImage> photo, Func<double> random) => kind switch
    {
        NonPhotoKind.Chart => Chart(random),
        NonPhotoKind.Screenshot => Screenshot(photo, random),
        NonPhotoKind.Document => Document(photo, random),
        NonPhotoKind.Drawing => Drawing(random),
        NonPhotoKind.Logo => Logo(random),
        NonPhotoKind.SubjectOnPlainGround => CutOut(photo, random),
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };

    private static RgbImage Chart(Func<double> random)
    {
        var (columns, rows) = random.Chance(0.2) ? random.OneOf((2, 1), (2, 2), (1, 2), (3, 1)) : (1, 1);
        var size = Size(columns * rows > 1 ? 800 : 400, random.Between(1, 1.8) * columns / rows, random);
        var textHeight = Math.Max(6.5f, (float)size.Width / columns * random.Uniform(0.011, 0.021));
        var (canvas, theme) = Start(size, Font.Any(textHeight, 0.15, random), 0.17, random);
        var margin = canvas.Bounds.ShortSide * random.Uniform(0.01, 0.09);
        foreach (var panel in canvas.Bounds.Inset(margin).Grid(columns, rows))
            new Charts(canvas, theme, random).Draw(panel);
        return canvas.Image;
    }

    private static RgbImage Screenshot(Func<RgbImage> photo, Func<double> random)
    {
        var size = Size(560, random.OneOf(16 / 9.0, 1.6, 4 / 3.0, random.Between(0.8, 2.4), 0.5), random);
        var textHeight = size.Width < size.Height ? random.Uniform(8, 13) : random.Uniform(6, 11.5);
        var (canvas, theme) = Start(size, Font.Any(textHeight, 0.05, random), 0.4, random);
        new Screenshots(canvas, theme, photo, random).Draw(canvas.Bounds);
        return canvas.Image;
    }

    private static RgbImage Document(Func<RgbImage> photo, Func<double> random)
    {
        var isSlide = random.Chance(0.2);
        var isReceipt = !isSlide && random.Chance(0.15);
        var (aspect, textShare) = isSlide ? (random.OneOf(16 / 9.0, 4 / 3.0), random.Uniform(0.015, 0.022))
            : isReceipt ? (random.Between(0.35, 0.65), random.Uniform(0.024, 0.034))
            : (random.OneOf(0.707, 0.707, 0.773, 0.773, 1, 1.414), random.Uniform(0.0095, 0.019));
        var size = Size(660, aspect, random);
        var font = Font.Any(Math.Max(5.5f, size.Width * textShare), isSlide ? 0.1 : 0.5, random);
        var (canvas, theme) = Start(size, font, isSlide ? 0.35 : 0.03, random);
        var documents = new Documents(canvas, theme, photo, random);
        Action<Box> draw = isSlide ? documents.Slide : isReceipt ? documents.Receipt : documents.Page;
        draw(canvas.Bounds);
        return !isSlide && random.Chance(0.3) ? Documents.Scanned(canvas.Image, random) : canvas.Image;
    }

    private static RgbImage Drawing(Func<double> random)
    {
        var size = Size(380, random.OneOf(1, 1.33, random.Between(0.7, 2)), random);
        var font = Font.Any(Math.Max(7, size.Width * random.Uniform(0.012, 0.022)), 0.15, random);
        var (canvas, theme) = Start(size, font, 0.15, random);
        var box = canvas.Bounds.Inset(canvas.Bounds.ShortSide * random.Uniform(0.03, 0.12));
        if (random.Chance(0.3))
            new Diagrams(canvas, theme, random).Draw(box);
        else if (random.Chance(0.4))
            new Sketches(canvas, theme, random).Draw(box);
        else
            new Illustrations(canvas, theme, random).Draw(box);
        return canvas.Image;
    }

    private static RgbImage Logo(Func<double> random)
    {
        var size = Size(220, random.OneOf(1, 1, 1.33, 1.9, random.Between(2, 3.4)), random);
        var theme = Theme.Any(Font.Any(12, 0.2, random), 0.22, random);
        if (random.Chance(0.2))
        {
            theme = theme.On(theme.Accent(0));
            theme = theme with { Accents = [theme.Ink, theme.Shade(0.75f)] };
        }
        var canvas = new Canvas(size.Width, size.Height, theme.Background);
        new Logos(canvas, theme, random).Draw(canvas.Bounds);
        return canvas.Image;
    }

    private static RgbImage CutOut(Func<RgbImage> photo, Func<double> random)
    {
        var (width, height) = Size(380, random.OneOf(1, 1.33, 1.5, 0.75, 1.78), random);
        return CutOuts.Draw(width, height, photo, random);
    }

    private static (Canvas Canvas, Theme Theme) Start(
        (int Width, int Height) size, Font font, double darkChance, Func<double> random)
    {
        var theme = Theme.Any(font, darkChance, random);
        return (new Canvas(size.Width, size.Height, theme.Background), theme);
    }

    /// <param name="aspect">Width over height.</param>
    private static (int Width, int Height) Size(int leastLongSide, double aspect, Func<double> random)
    {
        var longSide = random.Integer(leastLongSide, LongestSide);
        return aspect >= 1 ? (longSide, (int)(longSide / aspect)) : ((int)(longSide * aspect), longSide);
    }
}
