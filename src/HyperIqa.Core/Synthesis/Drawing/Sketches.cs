using System.Numerics;
using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Core.Synthesis.Distortions;

namespace HyperIqa.Core.Synthesis.Drawing;

/// <summary>Drawings with many fine lines or patches of colour, which are easily taken for damage.</summary>
internal sealed class Sketches(Canvas canvas, Theme theme, Func<double> random)
{
    private readonly float em = theme.Font.Height;
    private readonly float pen = Math.Max(1, canvas.Bounds.ShortSide * random.LogUniform(0.002, 0.005));

    public void Draw(Box box) => random.OneOf<Action<Box>>(StillLife, StillLife, Plant, StreetMap, FloorPlan)(box);

    /// <summary>Objects on a table, shaded by hatching or by gradients.</summary>
    private void StillLife(Box box)
    {
        var (isHatched, spacing) = (random.Chance(0.55), pen * random.Uniform(3, 6));
        canvas.Line(box.At(0, 0.75f), box.At(1, 0.75f), theme.Ink, pen);
        foreach (var (index, cell) in box.Grid(random.Integer(1, 4), 1).Index())
        {
            var height = Math.Min(cell.Height * random.Uniform(0.45, 0.85), 2.2f * cell.Width);
            var width = Math.Min(0.95f * cell.Width, height * random.Uniform(0.55, 1));
            var place = Box.Around(cell.At(0.5f, 0.92f) - new Vector2(0, height / 2), width, height);
            var outline = random.Chance(0.65) ? Shapes.Vase(place, random) : Shapes.Any(place, random);
            var colour = theme.Accent(index);
            var normal = random.Direction() / spacing;
            canvas.Fill(outline, (x, y) =>
            {
                var shade = Math.Min(1, Vector2.Distance(new Vector2(x, y), place.At(0.3f, 0.4f)) / place.Width);
                if (!isHatched)
                    return Vector3.Lerp(Vector3.One, colour, Math.Min(1, 0.4f + shade)) * (1 - (0.4f * shade));
                var phase = (x * normal.X) + (y * normal.Y);
                var distance = spacing * MathF.Abs(phase - MathF.Round(phase));
                return theme.Shade(Math.Clamp((pen * 2 * (shade - 0.3f)) + 0.3f - distance, 0, 1));
            });
            canvas.Stroke(outline, theme.Ink, 1.4f * pen, isClosed: true);
        }
    }

    private void Plant(Box box)
    {
        var (spread, leaf) = (random.Uniform(0.3, 0.6), random.OneOf(theme.Background, theme.Accent(0)));
        Branch(box.At(0.5f, 1), -MathF.PI / 2, 0.27f * box.ShortSide, random.Integer(3, 6));

        void Branch(Vector2 from, float heading, float length, int depth)
        {
            var to = from + (length * VectorDraws.UnitVector(heading));
            if (depth == 0)
            {
                var place = Matrix3x2.CreateRotation(heading) * Matrix3x2.CreateTranslation((from + to) / 2);
                var blade = Shapes.Transformed(Shapes.Ellipse(Box.Around(Vector2.Zero, length, 0.45f * length)), place);
                canvas.Fill(blade, leaf);
                canvas.Stroke(blade, theme.Ink, pen);
                return;
            }
            canvas.Line(from, to, theme.Ink, pen * depth);
            foreach (var side in (int[])[-1, 1])
            {
                var turn = side * spread * random.Uniform(0.4, 1.4);
                Branch(to, heading + turn, length * random.Uniform(0.65, 0.85), depth - 1);
            }
        }
    }

    private void StreetMap(Box box)
    {
        var frame = canvas.Bounds;
        var (columns, rows) = (random.Integer(6, 14), random.Integer(6, 12));
        var turn = Matrix3x2.CreateRotation(random.Uniform(-0.5, 0.5), frame.Centre);
        canvas.Fill(frame, Vector3.One);
        var (land, park) = (new Vector3(0.91f, 0.9f, 0.87f), new Vector3(0.76f, 0.89f, 0.72f));
        foreach (var block in frame.Inset(-0.3f * frame.ShortSide).Grid(columns, rows))
        {
            foreach (var part in block.Inset(em / 4).Grid(random.Integer(1, 2), random.Integer(1, 2)))
            {
                var outline = Shapes.Transformed(Shapes.Rectangle(part.Inset(pen)), turn);
                canvas.Fill(outline, random.Chance(0.12) ? park : land);
            }
        }
        (Vector3, float)[] riverAndRoad = [(new(0.62f, 0.8f, 0.93f), 3), (new(0.99f, 0.8f, 0.45f), 0.8f)];
        foreach (var (colour, width) in riverAndRoad)
        {
            var (start, end, rate) = (random.Uniform(0, 1), random.Uniform(0, 1), random.Uniform(2, 8));
            var path = Shapes.Curve(
                40, share => frame.At(share, float.Lerp(start, end, share) + (0.07f * MathF.Sin(rate * share))));
            canvas.Stroke(path, colour, width * em);
        }
        foreach (var cell in box.Grid(3, 4).Where(_ => random.Chance(0.6)))
        {
            var label = cell.Part(random.Uniform(0, 0.3), random.Uniform(0, 0.7), 0.7f, 0.3f);
            canvas.Dot(label.At(0, 0.5f), em, theme.Accent(0));
            theme.Font.Write(canvas, random.Title(2), label.After(em), new(0.25f));
        }
    }

    private void FloorPlan(Box box)
    {
        var (wall, isColoured) = (pen * random.Uniform(1, 4), random.Chance(0.5));
        Divide(box, random.Integer(2, 4));

        void Divide(Box room, int depth)
        {
            if (depth > 0 && room.ShortSide > 9 * em)
            {
                var (share, isWide) = (random.Uniform(0.35, 0.65), room.Width > room.Height);
                Divide(isWide ? room.Part(0, 0, share, 1) : room.Part(0, 0, 1, share), depth - 1);
                Divide(isWide ? room.After(share * room.Width) : room.Below(share * room.Height), depth - 1);
                return;
            }
            if (isColoured)
                canvas.Fill(room, theme.Pale(random.Below(8)));
            canvas.Stroke(Shapes.Rectangle(room), theme.Ink, wall, isClosed: true);
            var hinge = room.At(0.15f, 0);
            canvas.Stroke([hinge, .. Shapes.Arc(Box.Around(hinge, 4 * em), 0.25f, 0)], theme.Muted, 1);
            theme.Font.Write(canvas, random.Title(), room, theme.Ink, 0.5f);
        }
    }
}
