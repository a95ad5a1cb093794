using System.Numerics;
using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Core.Synthesis.Distortions;

namespace HyperIqa.Core.Synthesis.Drawing;

/// <summary>Flat illustrations, and the same as line art.</summary>
internal sealed class Illustrations(Canvas canvas, Theme theme, Func<double> random)
{
    private readonly bool isLineArt = random.Chance(0.35);
    private readonly bool hasOutlines = random.Chance(0.35);
    private readonly float pen = Math.Max(1.2f, canvas.Bounds.ShortSide * random.LogUniform(0.003, 0.011));

    public void Draw(Box box) =>
        random.OneOf<Action<Box>>(Landscape, Landscape, Characters, Characters, Rosette, IconSheet)(box);

    private void Paint(Vector2[] shape, Vector3 colour)
    {
        canvas.Fill(shape, isLineArt ? theme.Background : colour);
        if (isLineArt || hasOutlines)
            canvas.Stroke(shape, isLineArt ? theme.Ink : new(0.08f), pen, isClosed: true);
    }

    private void Landscape(Box box)
    {
        box = canvas.Bounds;
        var sky = random.OneOf(new(0.55f, 0.8f, 0.97f), theme.Pale(0), theme.Pale(1));
        var land = random.OneOf(new(0.25f, 0.6f, 0.25f), theme.Accent(0) * 0.7f);
        if (!isLineArt)
            canvas.Fill(Shapes.Rectangle(box), box, sky, random.OneOf(sky, new(1, 0.92f, 0.8f)));
        var sun = Box.Around(box.At(random.Uniform(0.1, 0.9), 0.2f), 0.17f * box.ShortSide);
        Paint(Shapes.Ellipse(sun), new(1, 0.85f, 0.3f));
        for (var clouds = random.Below(4); clouds > 0; clouds--)
        {
            var cloud = Box.Around(
                box.At((float)random(), random.Uniform(0.1, 0.3)), 0.25f * box.ShortSide, 0.1f * box.ShortSide);
            Paint(Shapes.Lobed(cloud, random), Vector3.One);
        }
        var layers = random.Integer(2, 4);
        for (var layer = 1; layer <= layers; layer++)
        {
            var (level, rate, phase) = (0.35f + (0.42f * layer / layers), random.Uniform(3, 9), random.Uniform(0, 6));
            var ridge = layer == 1 && random.Chance(0.6)
                ? Shapes.Curve(7, share => box.At(share, level + random.Uniform(-0.22, 0.05)))
                : Shapes.Curve(50, share => box.At(share, level + (0.05f * MathF.Sin(phase + (rate * share)))));
            var colour = Vector3.Lerp(sky, land, 0.2f + (0.8f * layer / layers));
            Paint([.. ridge, box.At(1.1f, 1.1f), box.At(-0.1f, 1.1f)], colour);
        }
        foreach (var plot in box.Part(0, 0.55f, 1, 0.38f).Grid(random.Integer(3, 8), 1).Where(_ => random.Chance(0.7)))
        {
            var place =
                Box.Around(plot.At(random.Pair(0.4, 0.65)), Math.Min(plot.Width, plot.Height), plot.Height * 0.8f);
            (random.Chance(0.4) ? (Action<Box>)House : Tree)(place);
        }
    }

    private void House(Box box)
    {
        Paint(Shapes.Rectangle(box.Part(0.1f, 0.45f, 0.8f, 0.55f)), theme.Pale(random.Below(8)));
        Paint([box.At(0, 0.45f), box.At(0.5f, 0.1f), box.At(1, 0.45f)], random.OneOf(theme.Accents));
        Paint(Shapes.Rectangle(box.Part(0.2f, 0.68f, 0.22f, 0.32f)), new(0.45f, 0.28f, 0.16f));
        Paint(Shapes.Rectangle(box.Part(0.55f, 0.58f, 0.24f, 0.18f)), new(1, 0.9f, 0.5f));
    }

    private void Tree(Box box)
    {
        Paint(Shapes.Rectangle(box.Part(0.44f, 0.5f, 0.12f, 0.5f)), new(0.45f, 0.28f, 0.16f));
        var crown = box.Part(0, 0, 1, 0.75f);
        var green = new Vector3(0.15f, 0.5f, 0.2f) + random.Triple(-0.1, 0.15);
        Paint(random.OneOf(Shapes.Lobed(crown, random), Shapes.Star(crown, 3, 1)), green);
    }

    private void Characters(Box box)
    {
        if (!isLineArt && random.Chance(0.5))
            canvas.Fill(Shapes.Any(box, random), theme.Pale(4));
        foreach (var cell in box.Grid(box.Width > box.Height ? random.Integer(1, 3) : 1, 1))
        {
            var figure = Box.Around(cell.Centre, cell.ShortSide * random.Uniform(0.6, 1));
            var skin = random.OneOf(new(0.98f, 0.8f, 0.65f), new(0.65f, 0.45f, 0.3f), random.OneOf(theme.Accents));
            var ears = random.Below(3);
            var ink = isLineArt ? theme.Ink : new Vector3(0.08f);
            var body = figure.Part(0.25f, 0.6f, 0.5f, 0.4f);
            Paint(Shapes.Rectangle(body, figure.Width * 0.13f), random.OneOf(theme.Accents));
            foreach (var side in (float[])[0.17f, 0.59f])
            {
                var ear = figure.Part(side, 0.03f, 0.24f, 0.28f);
                var round = Shapes.Ellipse(ears == 1 ? ear : ear.Part(0, 0.9f, 1, 0.6f));
                Paint(ears == 0 ? Shapes.Star(ear, 3, 1) : round, skin * 0.85f);
            }
            var head = figure.Part(0.22f, 0.12f, 0.56f, 0.54f);
            Paint(random.OneOf(Shapes.Ellipse(head), Shapes.Rectangle(head, head.Width / 4)), skin);
            if (ears == 2)
                Paint(Shapes.Arc(head.Inset(-2 * pen), 0.55f, 0.95f), random.Triple(0.1, 0.4));
            foreach (var side in (float[])[0.33f, 0.67f])
            {
                Paint(Shapes.Ellipse(Box.Around(head.At(side, 0.48f), head.Width * 0.17f)), Vector3.One);
                canvas.Dot(head.At(side, 0.49f), head.Width * 0.09f, ink);
            }
            canvas.Stroke(Shapes.Arc(head.Part(0.3f, 0.55f, 0.4f, 0.27f), 0.07f, 0.43f), ink, 1.3f * pen);
        }
    }

    private void Rosette(Box box)
    {
        var (petals, rings) = (random.Integer(5, 14), random.Integer(2, 4));
        for (var ring = rings; ring > 0; ring--)
        {
            var length = box.ShortSide / 2 * ring / rings;
            var petal =
                Shapes.Ellipse(Box.Around(new Vector2(0.6f * length, 0), 0.8f * length, length * 3.2f / petals));
            for (var index = 0; index < petals; index++)
            {
                var place = Matrix3x2.CreateRotation(MathF.Tau * (index + (ring / 2f)) / petals)
                    * Matrix3x2.CreateTranslation(box.Centre);
                Paint(Shapes.Transformed(petal, place), theme.Accent(ring));
            }
        }
        Paint(Shapes.Ellipse(Box.Around(box.Centre, box.ShortSide / 8)), theme.Accent(0));
    }

    private void IconSheet(Box box)
    {
        var side = box.ShortSide / random.Integer(2, 5);
        foreach (var (index, cell) in box.Grid((int)(box.Width / side), (int)(box.Height / side)).Index())
        {
            var place = Box.Around(cell.Centre, 0.62f * side);
            var ink = isLineArt || hasOutlines ? theme.Ink : theme.Accent(index);
            Icons.Draw(canvas, place, ink, random, isLineArt ? null : theme.Pale(index));
        }
    }
}
