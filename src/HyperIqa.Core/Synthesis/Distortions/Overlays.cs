using System.Numerics;
using HyperIqa.Data.Images;
using static System.FormattableString;

namespace HyperIqa.Core.Synthesis.Distortions;

internal enum OverlayKind
{
    Caption,
    Watermark,
    DateStamp,
    Border,
}

/// <summary>Sharp marks that are put on a finished photo. They make it no better, however sharp they are.</summary>
internal static class Overlays
{
    private static readonly string[] Words =
    (
        "the a of and in at for my our with when you best day ever summer holiday sale new happy birthday weekend view "
        + "from hotel lovely morning quick brown fox jumps lazy dog city night photo family trip beach just look this "
        + "amazing offer free delivery open today welcome home garden kitchen breaking news live quiz zoo market week "
        + "friends coffee time sunset party thanks everyone 50% 2019 24 No.7 wow! why? it's well,"
    ).Split(' ');

    /// <summary>One overlay of any kind. Captions come most often, since they hold the most sharp edges.</summary>
    public static RgbImage Apply(RgbImage image, Func<double> random)
    {
        var kind = random() switch
        {
            < 0.55 => OverlayKind.Caption,
            < 0.75 => OverlayKind.Watermark,
            < 0.88 => OverlayKind.DateStamp,
            _ => OverlayKind.Border,
        };
        return Apply(image, kind, random);
    }

    /// <param name="random">Draws evenly from 0 up to 1.</param>
    /// <returns>A new image of the same size.</returns>
    public static RgbImage Apply(RgbImage image, OverlayKind kind, Func<double> random)
    {
        Action<RgbImage, Func<double>> paint = kind switch
        {
            OverlayKind.Caption => PaintCaption,
            OverlayKind.Watermark => PaintWatermark,
            OverlayKind.DateStamp => PaintDateStamp,
            OverlayKind.Border => PaintBorder,
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };
        var canvas = image with { Pixels = (byte[])image.Pixels.Clone() };
        paint(canvas, random);
        return canvas;
    }

    private static void PaintCaption(RgbImage canvas, Func<double> random)
    {
        const float LineSpacing = 1.65f;
        var lettering = Lettering.Any(canvas.ShortSide * 0.03 * Math.Pow(4, random()), random);
        var wordCount = Math.Clamp((int)(canvas.Width / lettering.Height / 4.5 * random.Between(0.6, 1.2)), 1, 9);
        var inCapitals = random.Chance(0.35);
        string[] lines =
            [.. Enumerable.Range(0, random.OneOf(1, 1, 2, 2, 3, 4)).Select(_ => Phrase(wordCount, inCapitals, random))];
        var longest = lines.MaxBy(lettering.WidthOf)!;
        lettering = lettering.FittedTo(longest, 0.94 * canvas.Width);

        var pitch = LineSpacing * lettering.Height;
        var size = new Vector2(lettering.WidthOf(longest), pitch * lines.Length);
        var place = new Vector2(random.OneOf(0.5f, (float)random()), random.OneOf(0.04f, 0.96f, (float)random()));
        var corner = place * (new Vector2(canvas.Width, canvas.Height) - size);
        var isCentred = random.Chance(0.6);
        var text = new Stencil(canvas.Width, canvas.Height);
        foreach (var (index, line) in lines.Index())
        {
            var width = isCentred ? size.X : lettering.WidthOf(line);
            lettering.Write(text, line, corner + new Vector2(width / 2, pitch * (index + 0.5f)));
        }

        var colour = random.OneOf(
            Colour.White, Colour.White, Colour.White, Colour.Black, new Colour(1, 0.9, 0), Colour.Any(random));
        switch (random())
        {
            case < 0.3:
                text.Paint(canvas, colour.Contrasting, outline: 0.7 + (lettering.Height * random.Between(0.02, 0.08)));
                break;
            case < 0.45:
                text.Paint(canvas, colour.Contrasting, opacity: 0.75, shift: 1 + (int)(lettering.Height / 16));
                break;
            case < 0.6:
                var band = new Stencil(canvas.Width, canvas.Height);
                band.AddBox(0, (int)corner.Y - 2, canvas.Width, (int)(corner.Y + size.Y) + 3);
                band.Paint(canvas, colour.Contrasting, opacity: random.OneOf(0.45, 0.7, 1));
                break;
        }
        text.Paint(canvas, colour);
    }

    /// <summary>A translucent name: small in a corner, large across the middle, or repeated all over.</summary>
    private static void PaintWatermark(RgbImage canvas, Func<double> random)
    {
        var name = Phrase(1 + random.Below(2), inCapitals: false, random);
        name = random.OneOf($"© {name}", $"© {name} Photography", $"{name} Studio", "SAMPLE", "PROOF", "Preview only");
        var frame = new Vector2(canvas.Width, canvas.Height);
        var lettering = Lettering.Any(canvas.ShortSide * random.Between(0.03, 0.06), random)
            .FittedTo(name, 0.7 * canvas.Width);
        var angle = random.Chance(0.6) ? (float)random.Between(-0.7, -0.25) : 0;
        var mark = new Stencil(canvas.Width, canvas.Height);
        switch (random.Below(3))
        {
            case 0:
                lettering.Write(mark, name, InCorner(canvas, lettering, name, random));
                break;
            case 1:
                var large = lettering with { Height = 3 * lettering.Height };
                large.FittedTo(name, 0.9 * canvas.Width).Write(mark, name, frame / 2, angle);
                break;
            default:
                var columns = Math.Clamp((int)(canvas.Width / (1.2f * lettering.WidthOf(name))), 1, 4);
                var rows = 3 + random.Below(3);
                for (var cell = 0; cell < columns * rows; cell++)
                {
                    var (row, column) = Math.DivRem(cell, columns);
                    var place = new Vector2((column + 0.3f + (0.4f * (row % 2))) / columns, (row + 0.5f) / rows);
                    lettering.Write(mark, name, place * frame, angle);
                }
                break;
        }

        var colour = random.Chance(0.8) ? Colour.White : Colour.Grey(random.Between(0, 0.5));
        var opacity = random.Between(0.3, 0.8);
        if (random.Chance(0.4))
            mark.Paint(canvas, colour.Contrasting, opacity / 2, outline: 1);
        mark.Paint(canvas, colour, opacity);
    }

    private static void PaintDateStamp(RgbImage canvas, Func<double> random)
    {
        var (year, month, day) = (1995 + random.Below(35), 1 + random.Below(12), 1 + random.Below(28));
        var date = random.OneOf(
            Invariant($"{year}/{month:00}/{day:00}"), Invariant($"{day:00}.{month:00}.{year}"),
            Invariant($"{year}-{month:00}-{day:00}"), Invariant($"'{year % 100:00} {month} {day}"));
        if (random.Chance(0.5))
            date += Invariant($" {random.Below(24):00}:{random.Below(60):00}");
        var lettering = Lettering.Any(canvas.ShortSide * random.Between(0.028, 0.06), random);
        if (random.Chance(0.5))
            lettering = new Lettering(lettering.Height, PenRadius: 0.95f, Slant: 0.1f) { HasDisplayDigits = true };
        lettering = lettering.FittedTo(date, 0.8 * canvas.Width);

        var stamp = new Stencil(canvas.Width, canvas.Height);
        lettering.Write(stamp, date, InCorner(canvas, lettering, date, random));
        if (random.Chance(0.5))
            stamp.Paint(canvas, Colour.Black, outline: 1);
        stamp.Paint(canvas, random.OneOf(new(1, 0.55, 0.1), new(1, 0.3, 0.1), new(1, 0.9, 0.1), Colour.White));
    }

    /// <summary>A frame, bars on two sides, or an instant print's margin. It covers the photo's edges.</summary>
    private static void PaintBorder(RgbImage canvas, Func<double> random)
    {
        var width = Math.Max(1, (int)(canvas.ShortSide * random.Between(0.015, 0.07)));
        var (sides, top, bottom) = random.OneOf(
            (width, width, width), (width, width, width), (0, 2 * width, 2 * width), (2 * width, 0, 0),
            (width, width, 2 * width));
        var colour = random.OneOf(Colour.White, Colour.White, Colour.Black, Colour.Black, Colour.Any(random));
        if (random.Chance(0.3))
            PaintEdges(colour.Contrasting, extra: 1 + (width / 10));
        PaintEdges(colour, extra: 0);

        void PaintEdges(Colour paint, int extra)
        {
            var edges = new Stencil(canvas.Width, canvas.Height);
            edges.AddBox(0, 0, canvas.Width, top + extra);
            edges.AddBox(0, canvas.Height - bottom - extra, canvas.Width, canvas.Height);
            edges.AddBox(0, 0, sides + extra, canvas.Height);
            edges.AddBox(canvas.Width - sides - extra, 0, canvas.Width, canvas.Height);
            edges.Paint(canvas, paint);
        }
    }

    /// <returns>The centre of the text, most often at the bottom right.</returns>
    private static Vector2 InCorner(RgbImage canvas, Lettering lettering, string text, Func<double> random)
    {
        var margin = new Vector2(canvas.ShortSide * (float)random.Between(0.02, 0.07));
        var inset = margin + (new Vector2(lettering.WidthOf(text), lettering.Height) / 2);
        return new Vector2(
            random.Chance(0.7) ? canvas.Width - inset.X : inset.X,
            random.Chance(0.8) ? canvas.Height - inset.Y : inset.Y);
    }

    private static string Phrase(int wordCount, bool inCapitals, Func<double> random)
    {
        var phrase = random.OneOf(Words);
        for (var count = 1; count < wordCount || phrase.Length < 5; count++)
            phrase += " " + random.OneOf(Words);
        return inCapitals ? phrase.ToUpperInvariant() : char.ToUpperInvariant(phrase[0]) + phrase[1..];
    }
}
