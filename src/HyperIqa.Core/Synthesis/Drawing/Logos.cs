using System.Numerics;
using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Core.Synthesis.Distortions;

namespace HyperIqa.Core.Synthesis.Drawing;

/// <summary>Emblems, wordmarks and application icons.</summary>
internal sealed class Logos(Canvas canvas, Theme theme, Func<double> random)
{
    public void Draw(Box box)
    {
        var size = random.Uniform(0.55, 0.92);
        box = Box.Around(box.Centre, size * box.Width, size * box.Height);
        var layout = random.Below(4);
        if (layout == 0)
        {
            Wordmark(box);
        }
        else if (box.Width > 1.7f * box.Height)
        {
            var side = Math.Min(box.Height, 0.28f * box.Width);
            Emblem(Box.Around(box.At(0, 0.5f) + new Vector2(side / 2, 0), side));
            Wordmark(box.After(1.15f * side));
        }
        else if (layout == 1)
        {
            Emblem(Box.Around(box.Centre, box.ShortSide));
        }
        else
        {
            var upper = box.Part(0, 0, 1, 0.64f);
            Emblem(Box.Around(upper.Centre, upper.ShortSide));
            Wordmark(box.Part(0, 0.68f, 1, 0.32f));
        }
    }

    private void Wordmark(Box box)
    {
        var name = random.Title(random.OneOf(1, 1, 2));
        name = random.OneOf(name, name.ToUpperInvariant(), name.ToLowerInvariant());
        var style = Lettering.Any(0.5 * box.Height, random) with { PenRadius = random.Uniform(0.8, 2.1) };
        var font = new Font(style.FittedTo(name, 0.95 * box.Width));
        var split = random.Chance(0.35) ? name.Length / 2 : 0;
        var line = Box.Around(box.Centre, font.WidthOf(name) + 1, box.Height);
        font.Write(canvas, name[..split], line, theme.Accent(1));
        font.Write(
            canvas, name[split..], line.After(font.WidthOf(name[..split])), random.OneOf(theme.Ink, theme.Accent(0)));
        if (font.Height > 26 && box.Centre.Y + (1.5f * font.Height) < canvas.Bounds.Bottom && random.Chance(0.4))
        {
            var tagline = box with { Top = box.Top + (1.15f * font.Height) };
            font.Scaled(0.25f).Write(canvas, random.Title(3).ToUpperInvariant(), tagline, theme.Muted, 0.5f);
        }
    }

    private void Initial(Box box, Vector3 colour) => theme.Font
        .Scaled(0.36f * box.Height / theme.Font.Height, isBold: true)
        .Write(canvas, random.Title()[..1], box, colour, 0.5f);

    private void Emblem(Box box)
    {
        var colour = random.OneOf(theme.Accent(0), theme.Accent(0), theme.Ink);
        var inner = box.Inset(0.24f * box.Width);
        switch (random.Below(6))
        {
            case 0:
                Icons.Draw(canvas, box, colour, random, random.OneOf(colour, theme.Accent(1), theme.Pale(1)));
                break;
            case 1:
                var (count, width) = (random.Integer(2, 7), random.Uniform(0.35, 0.6));
                var shape =
                    Shapes.Any(Box.Around(new Vector2(0, (width - 1) * box.Width / 2), width * box.Width), random);
                var (opacity, colours) = (random.OneOf(1, 0.75f), random.OneOf(1, 2, 8));
                for (var index = 0; index < count; index++)
                {
                    var place =
                        Matrix3x2.CreateRotation(MathF.Tau * index / count) * Matrix3x2.CreateTranslation(box.Centre);
                    canvas.Fill(Shapes.Transformed(shape, place), theme.Accent(index % colours), opacity);
                }
                break;
            case 2:
                var rings = random.Integer(1, 3);
                for (var ring = 0; ring < rings; ring++)
                {
                    var start = (float)random();
                    var arc = Shapes.Arc(
                        box.Inset(box.Width * (0.05f + (0.13f * ring))), start, start + random.Uniform(0.5, 1));
                    canvas.Stroke(arc, theme.Accent(ring), 0.08f * box.Width);
                }
                canvas.Fill(Shapes.Any(box.Inset(box.Width * (0.14f + (0.09f * rings))), random), colour);
                break;
            default:
                canvas.Fill(Shapes.Any(box, random), box, colour, random.OneOf(colour, colour, theme.Accent(1)));
                if (random.Chance(0.55))
                    Icons.Draw(canvas, inner, Theme.InkOn(colour), random);
                else
                    Initial(box, Theme.InkOn(colour));
                break;
        }
    }
}
